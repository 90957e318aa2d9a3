import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Dataset } from "sparkflint";
import type { Bench, Report } from "./bench.js";
import { JOBS, NANOSECONDS } from "./jobs.js";
import { againstTarget, drainSeconds, warmSeconds } from "./timing.js";

const key = ["symbol"];

/** The join with something before or after it: beside Spark SQL where all of it is needed, else beside our whole join. */
export async function partsOfAJoin(bench: Bench): Promise<Report> {
  const { spark } = bench;
  const report: Report = {};
  const note = (question: string, seconds: number, beside: number, target: number): void => {
    report[question] = { "sparkflint s": seconds, "beside s": beside, ...againstTarget(beside / seconds, target) };
  };

  const lake = await bench.use("pyarrow lake");
  const lakeJoin = JOBS.asof.ours(lake.trades, lake.quotes, key);
  const wholeLake = await drainSeconds(lakeJoin);
  note(
    "lake: one symbol, beside the whole join",
    await drainSeconds(lakeJoin.filter("symbol = 'S0042'")),
    wholeLake,
    4,
  );
  const secondDay = lakeJoin.filter("time >= TIMESTAMP '2024-01-03' AND time < TIMESTAMP '2024-01-04'");
  note("lake: the second day of ten, beside the whole join", await drainSeconds(secondDay), wholeLake, 5);

  const { trades, quotes } = await bench.use("pyarrow sorted");
  const joined = JOBS.asof.ours(trades, quotes, key);
  note("first(), beside the whole join", await warmSeconds(() => joined.first()), await drainSeconds(joined), 5);
  const inSql = JOBS.asof.sql(key, NANOSECONDS);
  note("written to Parquet, beside Spark SQL", await writeSeconds(joined), await writeSeconds(spark.sql(inSql)), 3);
  const large = JOBS.asof.ours(trades.filter("size > 100"), quotes, key);
  const largeInSql = spark.sql(inSql.replace("FROM trades", "FROM trades WHERE size > 100"));
  note("after a filter, beside Spark SQL", await drainSeconds(large), await drainSeconds(largeInSql), 5);
  return report;
}

async function writeSeconds(dataset: Dataset): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), "sparkflint-bench-"));
  try {
    return await warmSeconds(() => dataset.writeParquet(join(folder, "result"), { mode: "overwrite" }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
