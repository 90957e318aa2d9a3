import { connect } from "sparkflint";
import type { Bench, Report } from "./bench.js";
import { JOBS } from "./jobs.js";
import { hasPythonPackages, runScript } from "./python.js";
import { drain, median, rounded, secondsOf, warmSeconds } from "./timing.js";

const TURNS = 11;

/** The same work through SQL and through TypeScript, and a batch function beside a pandas UDF. */
export async function throughSql(bench: Bench): Promise<Report> {
  const { spark } = bench;
  const { trades, quotes, paths } = await bench.use("sorted");
  const inSql = spark.sql(
    "SELECT * FROM flint_asof_join(TABLE(trades), TABLE(quotes), key => 'symbol', time_unit => 'ns')",
  );
  // In turns, because the machine's speed drifts by more than the two differ.
  const [inTypeScript, runs] = [
    JOBS.asof.ours(trades, quotes, ["symbol"]),
    { ours: [] as number[], other: [] as number[] },
  ];
  for (let turn = 0; turn < TURNS; turn++) {
    runs.ours.push(await secondsOf(() => drain(inSql)));
    runs.other.push(await secondsOf(() => drain(inTypeScript)));
  }
  const asof = { ours: median(runs.ours), other: median(runs.other) };

  await spark.registerFunction("mid", {
    returns: "double",
    batch(bids, asks) {
      const [bid, ask] = [bids.toArray() as Float64Array, asks.toArray() as Float64Array];
      const mid = new Float64Array(bid.length);
      for (let row = 0; row < mid.length; row++) mid[row] = (bid[row]! + ask[row]!) / 2;
      return mid;
    },
  });
  const query = "SELECT sum(mid(bid, ask)) AS total FROM quotes";
  const ours = await warmSeconds(() => spark.sql(query).first());
  const pandas = await withPandas(paths[1]!, query);
  const { total } = (await spark.sql<{ total: number }>(query).first())!;
  if (pandas && Math.abs(pandas.total / total - 1) > 1e-9)
    throw new Error(`The sum is ${total}, but pandas gives ${pandas.total}`);
  return {
    "asof in SQL, beside TypeScript": { s: asof.ours, "other s": asof.other, ratio: rounded(asof.other / asof.ours) },
    "batch function, beside pandas UDF": {
      s: ours,
      "other s": pandas ? rounded(pandas.seconds) : "no pyspark with pandas",
      ratio: pandas && rounded(pandas.seconds / ours),
    },
  };
}

async function withPandas(path: string, query: string): Promise<{ seconds: number; total: number } | undefined> {
  if (!(await hasPythonPackages("pyspark", "pandas", "pyarrow"))) return undefined;
  return JSON.parse(await runScript("pandas_udf.py", path, query)) as { seconds: number; total: number };
}

/** From `connect()` to the first row of a small join, and one more such query. */
export async function startUp(): Promise<Report> {
  const report: Report = {};
  for (const run of [1, 2, 3]) {
    const start = performance.now();
    await using spark = await connect({ master: "local[*]" });
    const query = (bid: number): Promise<unknown> =>
      spark
        .fromRows([{ time: new Date(2), price: 1 }])
        .asofJoin(spark.fromRows([{ time: new Date(1), bid }]))
        .first();
    await query(1);
    const first = (performance.now() - start) / 1000;
    report[`run ${run}`] = {
      "first row s": rounded(first),
      "further query s": rounded(await secondsOf(() => query(2))),
    };
  }
  return report;
}
