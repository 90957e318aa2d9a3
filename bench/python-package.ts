import type { Bench, Report } from "./bench.js";
import { JOBS, NANOSECONDS } from "./jobs.js";
import { hasPythonPackages, runScript } from "./python.js";
import { BUDGET_SECONDS, drainSeconds, median, rounded } from "./timing.js";

const key = ["symbol"];

/** For each form of the join: what it is measured by, and the most times as long that it may take. */
const TARGETS: Record<string, [beside: string, most: number]> = {
  Python: ["TypeScript", 1.15],
  merge_asof: ["flint_asof_join", 1.25],
  "ASOF JOIN": ["flint_asof_join", 1.25],
};

/** The as-of join from the Python package, and in place of Spark's own. BENCH_PYTHON's pyspark is the Spark. */
export async function fromPythonPackage(bench: Bench): Promise<Report> {
  if (!(await hasPythonPackages("sparkflint"))) return { skipped: { because: "BENCH_PYTHON has no sparkflint" } };
  const { trades, quotes, paths } = await bench.use("pyarrow sorted");
  const times: Record<string, number> = { TypeScript: await drainSeconds(JOBS.asof.ours(trades, quotes, key)) };
  const printed = await runScript("python_package.py", ...paths, `${BUDGET_SECONDS}`, JOBS.asof.sql(key, NANOSECONDS));
  const { version, seconds } = JSON.parse(printed) as { version: string; seconds: Record<string, number[]> };
  for (const [name, runs] of Object.entries(seconds)) times[name] = median(runs.slice(1).slice(-3));

  const report: Report = { pyspark: { s: version } };
  for (const [name, s] of Object.entries(times)) {
    report[name] = { s };
    if (!TARGETS[name]) continue;
    const [beside, most] = TARGETS[name];
    const ratio = rounded(s / times[beside]!);
    report[name] = { s, beside, "times as long": ratio, target: `${most} ${ratio <= most ? "met" : "MISSED"}` };
  }
  return report;
}
