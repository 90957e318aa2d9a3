import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Series, summarizers as s } from "sparkflint";
import { checkAgreement, fingerprint } from "./agreement.js";
import type { Bench, Report } from "./bench.js";
import { runScript } from "./python.js";
import { againstTarget, drain, drainSeconds, rounded, secondsOf } from "./timing.js";

/** How many times faster than Spark SQL each should be. */
const TARGET = 2;

interface RowJob {
  /** The view that both read. */
  readonly table: "trades" | "panel";
  /** The columns that it computes, and those besides the time that tell its rows apart. */
  readonly results: readonly string[];
  readonly key: readonly string[];
  ours(series: Series): Series;
  readonly sql: string;
}

const GAP_SECONDS = 30;
/** All the symbols of the panel. */
const NAMES = Array.from({ length: 100 }, (_, number) => `S${String(number).padStart(4, "0")}`);

/** Spark's rows have no order of their own, so in the panel the SQL takes that of `id`, which is the source order. */
const JOBS: Record<string, RowJob> = {
  diff: {
    table: "trades",
    results: ["price_diff"],
    key: ["symbol"],
    ours: (trades) => trades.diff("price", { key: "symbol" }),
    sql: "SELECT *, price - lag(price) OVER (PARTITION BY symbol ORDER BY time) AS price_diff FROM trades",
  },
  rank: {
    table: "panel",
    results: ["price_rank"],
    key: ["symbol"],
    // Spark has no average rank, which would take it a second window.
    ours: (panel) => panel.rank("price", { ties: "min" }),
    sql: "SELECT *, rank() OVER (PARTITION BY time ORDER BY price) AS price_rank FROM panel",
  },
  dropDuplicates: {
    table: "panel",
    results: ["price", "id"],
    key: ["symbol"],
    ours: (panel) => panel.dropDuplicates({ key: "symbol" }),
    sql: `SELECT time, symbol, min_by(price, id) AS price, min_by(size, id) AS size, min(id) AS id
          FROM panel GROUP BY time, symbol`,
  },
  summarizeSessions: {
    table: "trades",
    results: ["count", "price_mean"],
    key: ["symbol"],
    ours: (trades) => trades.summarizeSessions([s.count(), s.mean("price")], { gap: `${GAP_SECONDS}s`, key: "symbol" }),
    sql: `
      SELECT min(time) AS time, symbol, max(time) AS end, count(*) AS count, avg(price) AS price_mean FROM (
        SELECT *, count_if(pause > ${GAP_SECONDS * 1e9}) OVER (PARTITION BY symbol ORDER BY time ROWS UNBOUNDED PRECEDING) AS run
        FROM (SELECT time, symbol, price, time - lag(time) OVER (PARTITION BY symbol ORDER BY time) AS pause FROM trades)
      ) GROUP BY symbol, run`,
  },
  pivot: {
    table: "panel",
    results: NAMES.slice(0, 5),
    key: [],
    ours: (panel) => panel.pivot("symbol", "price", { names: NAMES }),
    sql: `SELECT * FROM (SELECT time, symbol, price, id FROM panel)
          PIVOT (max_by(price, id) FOR symbol IN (${NAMES.map((name) => `'${name}'`).join()}))`,
  },
};

/** The operators that relate rows to one another, beside plain Spark SQL, whose answer ours must equal. */
export async function rowOperators(bench: Bench): Promise<Report> {
  const { spark } = bench;
  const { trades } = await bench.use("pyarrow sorted");
  const tables = { trades, panel: await usePanel(bench) };
  const report: Report = {};
  for (const [name, job] of Object.entries(JOBS)) {
    const [ours, theirs] = [job.ours(tables[job.table]), spark.sql(job.sql)];
    const expected = await fingerprint(spark, theirs, job);
    checkAgreement(name, await fingerprint(spark, ours, job), expected);
    const seconds = await drainSeconds(ours);
    // The check has warmed it up. More runs would make the section take many minutes.
    const baseline = rounded(await secondsOf(() => drain(theirs)));
    report[name] = { "sparkflint s": seconds, "Spark SQL s": baseline, ...againstTarget(baseline / seconds, TARGET) };
  }
  return report;
}

/** Makes the view `panel`, in which the symbols share their times. It is written once and then reused. */
async function usePanel({ spark, rows }: Bench): Promise<Series> {
  const path = fileURLToPath(new URL(`data/panel-pyarrow-${rows}`, import.meta.url));
  if (!existsSync(join(path, "_SUCCESS"))) await runScript("write_panel.py", path, `${rows}`);
  await spark
    .sql(`CREATE OR REPLACE TEMPORARY VIEW panel USING parquet OPTIONS (path ${JSON.stringify(path)})`)
    .count();
  return spark.fromDF(spark.table("panel"), { timeUnit: "ns" });
}
