import { BRIDGE_JAR, type Dataset } from "sparkflint";
import { Bench, type Report } from "./bench.js";
import { type Job, type JobName, JOBS, NANOSECONDS, TIMESTAMPS } from "./jobs.js";
import { hasPythonPackages, runScript } from "./python.js";
import { againstTarget, BUDGET_SECONDS, drain, median, rounded, secondsOf } from "./timing.js";

const key = ["symbol"];

/** Each job as the first of a new driver, as a batch job runs. */
export async function coldRuns({ rows, conf }: Bench): Promise<Report> {
  async function firstRun(make: (bench: Bench, tables: Awaited<ReturnType<Bench["use"]>>) => Dataset): Promise<number> {
    await using bench = await Bench.start(rows, conf);
    const dataset = make(bench, await bench.use("pyarrow sorted"));
    return rounded(await secondsOf(() => drain(dataset)));
  }
  const report: Report = {};
  for (const [name, job] of Object.entries(JOBS) as [JobName, Job][]) {
    const ours = await firstRun((_, { trades, quotes }) => job.ours(trades, quotes, key));
    const theirs = await firstRun(({ spark }) => spark.sql(job.sql(key, NANOSECONDS)));
    report[name] = {
      "sparkflint s": ours,
      "Spark SQL s": theirs,
      ...againstTarget(theirs / ours, name === "asof" ? 3 : undefined),
    };
  }
  return report;
}

/** The join as a SQL function, in a PySpark session with none of our driver's settings. */
export async function fromPyspark(bench: Bench): Promise<Report> {
  if (!(await hasPythonPackages("pyspark"))) return { skipped: { because: "BENCH_PYTHON has no pyspark" } };
  const report: Report = {};
  for (const [layout, time, unit, target] of [
    ["pyarrow sorted", NANOSECONDS, ", time_unit => 'ns'", 5],
    ["pyarrow lake", TIMESTAMPS, "", 4],
  ] as const) {
    const { paths } = await bench.use(layout);
    const call = `SELECT * FROM flint_asof_join(TABLE(trades), TABLE(SELECT time, symbol, bid, ask FROM quotes), key => 'symbol'${unit})`;
    const printed = await runScript(
      "pyspark_join.py",
      BRIDGE_JAR,
      ...paths,
      `${BUDGET_SECONDS}`,
      call,
      JOBS.asof.sql(key, time),
    );
    const [ours, theirs] = (JSON.parse(printed) as number[][]).map((runs) => median(runs.slice(1).slice(-3))) as [
      number,
      number,
    ];
    report[layout] = { "sparkflint s": ours, "Spark SQL s": theirs, ...againstTarget(theirs / ours, target) };
  }
  return report;
}
