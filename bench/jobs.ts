import { type Dataset, type Session, summarizers as s, windows as w } from "sparkflint";
import type { Tables } from "./tables.js";

export interface Job {
  readonly name: string;
  /** How many times faster than Spark SQL it should be. */
  readonly target: number;
  /** The columns that the job computes. */
  readonly results: readonly string[];
  readonly ours: Dataset;
  readonly sql: Dataset;
}

const MINUTE_NANOS = 60_000_000_000;

export async function jobsOver(spark: Session, tables: Tables): Promise<Job[]> {
  for (const [name, path] of Object.entries(tables)) {
    await spark
      .sql(`CREATE OR REPLACE TEMPORARY VIEW ${name} USING parquet OPTIONS (path ${JSON.stringify(path)})`)
      .count();
  }
  const trades = spark.readParquet(tables.trades, { timeUnit: "ns" });
  const quotes = spark.readParquet(tables.quotes, { timeUnit: "ns" });
  return [
    {
      name: "asof",
      target: 3,
      results: ["bid", "ask"],
      ours: trades.asofJoin(quotes, { key: "symbol" }),
      sql: spark.sql(`
        SELECT time, symbol, price, size, quote.bid, quote.ask FROM (
          SELECT time, symbol, price, size, side,
                 last(quote, true) OVER (PARTITION BY symbol ORDER BY time, side ROWS UNBOUNDED PRECEDING) AS quote
          FROM (SELECT time, symbol, price, size, 1 AS side, NULL AS quote FROM trades
                UNION ALL SELECT time, symbol, NULL, NULL, 0, struct(bid, ask) FROM quotes)
        ) WHERE side = 1`),
    },
    {
      name: "rolling",
      target: 2.5,
      results: ["price_stddev"],
      ours: trades.summarizeWindows(w.pastAbsoluteTime("60s"), s.stddev("price"), { key: "symbol" }),
      sql: spark.sql(`
        SELECT *, stddev(price) OVER (PARTITION BY symbol ORDER BY time RANGE ${MINUTE_NANOS} PRECEDING) AS price_stddev
        FROM trades`),
    },
  ];
}
