import { type Series, summarizers as s, windows as w } from "sparkflint";
import type { Bench, Report } from "./bench.js";
import { JOBS } from "./jobs.js";
import { againstTarget, drainSeconds, rounded } from "./timing.js";

const key = ["symbol"];

type Step = (joined: Series) => Series;

function averaged(series: Series, column: string): Series {
  return series.summarizeWindows(w.inPast("1min"), s.mean(column), { key });
}

function withSpread(joined: Series): Series {
  return joined.addColumns({ spread: ["double", (row) => row.ask - row.bid] });
}

const STEPS: Record<string, Record<"without" | "asText" | "asFunction", Step>> = {
  "join, then a column": {
    without: (joined) => joined,
    asText: (joined) => joined.addColumns({ spread: "ask - bid" }),
    asFunction: withSpread,
  },
  "join, column, filter and window": {
    without: (joined) => averaged(joined, "bid"),
    asText: (joined) => averaged(joined.addColumns({ spread: "ask - bid" }).filter("spread > 0"), "spread"),
    asFunction: (joined) =>
      averaged(
        withSpread(joined).keepRows((row) => row.spread > 0),
        "spread",
      ),
  },
};

/** Below this share of the job, a step's time is lost in the noise. */
const LEAST_SHARE = 0.05;

/** The target is for the steps' own time: the job's, less that of the same job without them. */
export async function expressions(bench: Bench): Promise<Report> {
  const { trades, quotes } = await bench.use("pyarrow sorted");
  const joined = JOBS.asof.ours(trades, quotes, key);
  const report: Report = {};
  for (const [name, steps] of Object.entries(STEPS)) {
    const without = await drainSeconds(steps.without(joined));
    const [text, called] = [await drainSeconds(steps.asText(joined)), await drainSeconds(steps.asFunction(joined))];
    report[name] = {
      "without s": without,
      "expression s": text,
      "row function s": called,
      "ratio of whole jobs": rounded(called / text),
      ...againstTarget((called - without) / Math.max(text - without, LEAST_SHARE * without), 3),
    };
  }
  return report;
}
