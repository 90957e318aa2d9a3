import { summarizers as s } from "sparkflint";
import type { Bench, Report } from "./bench.js";
import { drainSeconds, rounded } from "./timing.js";

/** The most time that each may take, as a multiple of `resample`'s. */
const MOST_RATIO = 2;

/** `regrid` and `integrate` beside a `resample` of the same column, key and frequency. */
export async function gridsBesideResample(bench: Bench): Promise<Report> {
  const report: Report = {};
  const { trades } = await bench.use("pyarrow sorted");
  const key = "symbol";
  for (const frequency of ["1min", "1h"]) {
    const baseline = await drainSeconds(trades.resample(frequency, s.mean("price"), { key }));
    const jobs = {
      regrid: trades.regrid(frequency, "price", { method: "linear", key }),
      integrate: trades.integrate(frequency, "price", { key }),
    };
    for (const [name, series] of Object.entries(jobs)) {
      const seconds = await drainSeconds(series);
      report[`${name}, ${frequency}`] = {
        s: seconds,
        "resample s": baseline,
        ratio: rounded(seconds / baseline),
        target: `at most ${MOST_RATIO} ${seconds <= MOST_RATIO * baseline ? "met" : "MISSED"}`,
      };
    }
  }
  return report;
}
