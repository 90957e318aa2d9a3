import { type Dataset, summarizers as s, windows as w } from "sparkflint";
import type { Bench, Report } from "./bench.js";
import { type JobName, JOBS, NANOSECONDS } from "./jobs.js";
import type { Layout } from "./tables.js";
import { againstTarget, drain, drainSeconds, rounded, secondsOf } from "./timing.js";

const key = ["symbol"];

async function measure(bench: Bench, dataset: Dataset): Promise<Report[string]> {
  bench.workerMegabytes();
  return { "sparkflint s": await drainSeconds(dataset), "worker MB": bench.workerMegabytes() };
}

async function besideSql(
  bench: Bench,
  layout: Layout,
  name: JobName,
  by: string[],
  target?: number,
): Promise<Report[string]> {
  const { trades, quotes } = await bench.use(layout);
  const baseline = await drainSeconds(bench.spark.sql(JOBS[name].sql(by, NANOSECONDS)));
  const ours = await measure(bench, JOBS[name].ours(trades, quotes, by));
  return { ...ours, "Spark SQL s": baseline, ...againstTarget(baseline / Number(ours["sparkflint s"]), target) };
}

/** A table of 200 columns, with a tenth of the rows; and a million keys. */
export async function manyKeysAndColumns(bench: Bench): Promise<Report> {
  return {
    "rolling, 200 columns": await besideSql(bench, "pyarrow wide", "rolling", key, 3),
    "a bare scan of those": { "Spark SQL s": await drainSeconds(bench.spark.table("trades")) },
    "rolling, a million keys": await besideSql(bench, "pyarrow keys", "rolling", key),
    "asof, a million keys": await besideSql(bench, "pyarrow keys", "asof", key, 3),
  };
}

/** Data and chains that are unlike those of the targets. */
export async function otherShapes(bench: Bench): Promise<Report> {
  const report: Report = { "asof, no key": await besideSql(bench, "sorted", "asof", []) };
  const sorted = await bench.use("sorted");
  for (const length of ["1s", "1h"])
    report[`${length} stddev, no key`] = await measure(
      bench,
      sorted.trades.summarizeWindows(w.pastAbsoluteTime(length), s.stddev("price")),
    );

  const { trades, quotes } = await bench.use("shuffled");
  const chain = trades
    .asofJoin(quotes, { key })
    .summarizeWindows(w.pastAbsoluteTime("60s"), s.mean("bid"), { key })
    .summarizeWindows(w.pastAbsoluteTime("10min"), s.ols("price ~ bid_mean"), { key });
  for (const [name, dataset] of [
    ["asof, shuffled", trades.asofJoin(quotes, { key })],
    ["asof, window and ols, shuffled", chain],
  ] as const) {
    const before = Math.max(...(await bench.stages()).map(({ stageId }) => stageId));
    await drain(dataset);
    const own = (await bench.stages()).filter(({ stageId }) => stageId > before);
    const shuffled = Math.round(own.reduce((sum, stage) => sum + stage.shuffleWriteBytes, 0) / 2 ** 20);
    report[name] = { ...(await measure(bench, dataset)), "shuffled MB": shuffled };
  }
  return report;
}

/** A lake of ten times the rows, with the same heap. */
export async function tenTimesTheRows(bench: Bench): Promise<Report> {
  const report: Report = {};
  for (const name of ["asof", "rolling"] as const) {
    const small = await bench.use("pyarrow lake");
    const job = JOBS[name].ours(small.trades, small.quotes, key);
    // A cold run would make the growth look smaller.
    await drain(job);
    const before = await drainSeconds(job);
    const { trades, quotes } = await bench.use("pyarrow lake", 10 * bench.rows);
    bench.workerMegabytes();
    const seconds = await secondsOf(() => drain(JOBS[name].ours(trades, quotes, key)));
    report[name] = {
      s: before,
      "10x, s": rounded(seconds),
      growth: rounded(seconds / before),
      "worker MB": bench.workerMegabytes(),
    };
  }
  return report;
}
