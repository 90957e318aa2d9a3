import { type Series, summarizers as s, windows as w } from "sparkflint";
import type { Bench, Report } from "./bench.js";
import { JOBS } from "./jobs.js";
import { againstTarget, drainSeconds, rounded } from "./timing.js";

const key = ["symbol"];

/** One job in three forms. The first leaves out the steps that are measured, and reads the same columns. */
type Forms = Record<"without" | "asText" | "asFunction", Series>;

function jobsOn(quotes: Series, joined: Series): Record<string, Forms> {
  const byText = (series: Series): Series => series.addColumns({ spread: "ask - bid" });
  const byFunction = (series: Series): Series => series.addColumns({ spread: ["double", (row) => row.ask - row.bid] });
  const averaged = (series: Series, column: string): Series =>
    series.summarizeWindows(w.inPast("1min"), s.mean(column), { key });
  return {
    "a column, and its mean": {
      without: quotes.summarize([s.mean("bid"), s.count("ask")]),
      asText: byText(quotes).summarize(s.mean("spread")),
      asFunction: byFunction(quotes).summarize(s.mean("spread")),
    },
    "join, column, filter and window": {
      without: averaged(joined, "bid"),
      asText: averaged(byText(joined).filter("spread > 0"), "spread"),
      asFunction: averaged(
        byFunction(joined).keepRows((row) => row.spread > 0),
        "spread",
      ),
    },
  };
}

/** Below this share of the job, a step's time is lost in the noise. */
const LEAST_SHARE = 0.05;

/** The target is for the steps' own time: the job's, less that of the same job without them. */
export async function expressions(bench: Bench): Promise<Report> {
  const { trades, quotes } = await bench.use("pyarrow sorted");
  const joined = JOBS.asof.ours(trades, quotes, key);
  const report: Report = {};
  for (const [name, forms] of Object.entries(jobsOn(quotes, joined))) {
    const without = await drainSeconds(forms.without);
    const [text, called] = [await drainSeconds(forms.asText), await drainSeconds(forms.asFunction)];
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
