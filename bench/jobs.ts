import { type Dataset, type Series, summarizers as s, windows as w } from "sparkflint";

/** One answer in three languages, over the views `trades` and `quotes`. */
export interface Job {
  /** The columns that it computes. */
  readonly results: readonly string[];
  ours(trades: Series, quotes: Series, key: string[]): Dataset;
  sql(key: string[]): string;
  /** Where DuckDB's differs. */
  duckdb?(key: string[]): string;
}

const MINUTE = 60_000_000_000;

const by = (key: string[]): string => (key.length > 0 ? `PARTITION BY ${key.join()}` : "");
const bars = (divide: string) => (key: string[]) => `
  SELECT ${[`time ${divide} ${MINUTE} * ${MINUTE} AS time`, ...key].join()},
         min(price) AS price_min, max(price) AS price_max, avg(price) AS price_mean
  FROM trades GROUP BY ALL`;

export const JOBS = {
  asof: {
    results: ["bid", "ask"],
    ours: (trades, quotes, key) => trades.asofJoin(quotes.keepColumns(...key, "bid", "ask"), { key }),
    sql: (key) => `
      SELECT time, symbol, price, size, quote.bid, quote.ask FROM (
        SELECT time, symbol, price, size, side,
               last(quote, true) OVER (${by(key)} ORDER BY time, side ROWS UNBOUNDED PRECEDING) AS quote
        FROM (SELECT time, symbol, price, size, 1 AS side, NULL AS quote FROM trades
              UNION ALL SELECT time, symbol, NULL, NULL, 0, struct(bid, ask) FROM quotes)
      ) WHERE side = 1`,
    duckdb: (key) => `SELECT t.*, bid, ask FROM trades t ASOF LEFT JOIN quotes USING (${[...key, "time"].join()})`,
  },
  rolling: {
    results: ["price_stddev"],
    ours: (trades, _, key) => trades.summarizeWindows(w.pastAbsoluteTime("60s"), s.stddev("price"), { key }),
    sql: (key) =>
      `SELECT *, stddev(price) OVER (${by(key)} ORDER BY time RANGE ${MINUTE} PRECEDING) AS price_stddev FROM trades`,
  },
  running: {
    results: ["price_mean"],
    ours: (trades, _, key) => trades.addSummaryColumns(s.mean("price"), { key }),
    sql: (key) =>
      `SELECT *, avg(price) OVER (${by(key)} ORDER BY time ROWS UNBOUNDED PRECEDING) AS price_mean FROM trades`,
  },
  bars: {
    results: ["price_min", "price_max", "price_mean"],
    ours: (trades, _, key) => trades.resample("1min", [s.min("price"), s.max("price"), s.mean("price")], { key }),
    sql: bars("div"),
    duckdb: bars("//"),
  },
} satisfies Record<string, Job>;

export type JobName = keyof typeof JOBS;
