import { type Series, summarizers as s, windows as w } from "sparkflint";

/** One answer in three languages, over the views `trades` and `quotes`. */
export interface Job {
  /** The columns that it computes. */
  readonly results: readonly string[];
  ours(trades: Series, quotes: Series, key: string[]): Series;
  sql(key: string[], time: TimeInSql): string;
  /** Where DuckDB's differs. */
  duckdb?(key: string[], time: TimeInSql): string;
}

/** What the SQL must spell differently for each type of time. */
export interface TimeInSql {
  readonly minute: string;
  /** The start of the time's minute, in Spark and in DuckDB. */
  readonly floor: { readonly spark: string; readonly duckdb: string };
}

const MINUTE = 60_000_000_000;

export const NANOSECONDS: TimeInSql = {
  minute: `${MINUTE}`,
  floor: { spark: `time div ${MINUTE} * ${MINUTE}`, duckdb: `time // ${MINUTE} * ${MINUTE}` },
};

export const TIMESTAMPS: TimeInSql = {
  minute: "INTERVAL 60 SECONDS",
  // DuckDB gets plain arithmetic, which needs no calendar.
  floor: { spark: "date_trunc('minute', time)", duckdb: `epoch_us(time) // ${MINUTE / 1000}` },
};

const by = (key: string[]): string => (key.length > 0 ? `PARTITION BY ${key.join()}` : "");
const bars =
  (dialect: keyof TimeInSql["floor"]) =>
  (key: string[], { floor }: TimeInSql) => `
  SELECT ${[`${floor[dialect]} AS time`, ...key].join()},
         min(price) AS price_min, max(price) AS price_max, avg(price) AS price_mean
  FROM trades GROUP BY ALL`;

export type JobName = "asof" | "rolling" | "running" | "bars";

export const JOBS: Record<JobName, Job> = {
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
    sql: (key, { minute }) =>
      `SELECT *, stddev(price) OVER (${by(key)} ORDER BY time RANGE ${minute} PRECEDING) AS price_stddev FROM trades`,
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
    sql: bars("spark"),
    duckdb: bars("duckdb"),
  },
};
