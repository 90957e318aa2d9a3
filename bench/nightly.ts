import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Series, type Session, summarizers as s } from "sparkflint";
import type { Bench, Report } from "./bench.js";
import { runScript } from "./python.js";
import { median, rounded, secondsOf } from "./timing.js";

const [SHORT, LONG] = [7, 365];
/** The most time that a night on the long lake may take, as a multiple of one on the short. */
const MOST_RATIO = 2;
const [WARM_UP_NIGHTS, TIMED_NIGHTS] = [3, 5];
const [YESTERDAY, TODAY] = ["2024-12-30", "2024-12-31"];
const SUMMARIZERS = [s.mean("price"), s.ewma("price"), s.approxQuantile("price", 0.5)];
const key = "symbol";

const WAYS_TO_READ: Record<string, (spark: Session, path: string, day: string) => Series> = {
  "a filter on the folders": (spark, path, day) => spark.readParquet(path).filter("day = :day", { day }),
  "begin and end": (spark, path, day) =>
    spark.readParquet(path, { begin: day, end: new Date(Date.parse(day) + 86_400_000) }),
};

/** One night on a lake of a year, beside one of a week. It lists the lakes, resumes, replaces a day and saves the state. */
export async function oneNight({ spark, rows }: Bench): Promise<Report> {
  const folder = mkdtempSync(join(tmpdir(), "sparkflint-night-"));
  const path = (name: string, days: number): string => join(folder, `${name}-${days}`);
  try {
    for (const days of [SHORT, LONG]) {
      await runScript("write_lake.py", path("trades", days), String(days), String(Math.ceil(rows / LONG)));
      cpSync(path("trades", days), path("features", days), { recursive: true });
    }
    const report: Report = {};
    for (const [way, read] of Object.entries(WAYS_TO_READ)) {
      const night = async (days: number): Promise<void> => {
        const today = read(spark, path("trades", days), TODAY);
        const options = { key, resume: spark.readParquet(join(folder, "yesterday")) };
        await today
          .addSummaryColumns(SUMMARIZERS, options)
          .writeParquet(path("features", days), { partitionBy: "day", replace: { day: TODAY } });
        await today.summaryState(SUMMARIZERS, options).writeParquet(join(folder, "today"), { mode: "overwrite" });
      };
      await read(spark, path("trades", SHORT), YESTERDAY)
        .summaryState(SUMMARIZERS, { key })
        .writeParquet(join(folder, "yesterday"), { mode: "overwrite" });
      // The lakes take turns, so that neither gains from a warmer JVM.
      const runs: [long: number, short: number][] = [];
      while (runs.length < WARM_UP_NIGHTS + TIMED_NIGHTS)
        runs.push([await secondsOf(() => night(LONG)), await secondsOf(() => night(SHORT))]);
      const timed = runs.slice(WARM_UP_NIGHTS);
      const [long, short] = [median(timed.map(([one]) => one)), median(timed.map(([, one]) => one))];
      report[way] = {
        [`${LONG} days, s`]: long,
        [`${SHORT} days, s`]: short,
        ratio: rounded(long / short),
        target: `at most ${MOST_RATIO} ${long <= MOST_RATIO * short ? "met" : "MISSED"}`,
      };
    }
    return report;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
