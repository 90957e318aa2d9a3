// The table functions of the operators on rows, against plain Spark SQL.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { expectClose } from "../test/support/assertions.js";
import { fileSession } from "./support/session.js";

const ROWS = 3000;
const spark = await fileSession({ "spark.flint.rangeSize": "8k", "spark.sql.shuffle.partitions": 2 });
const root = mkdtempSync(join(tmpdir(), "flint test "));
afterAll(() => rmSync(root, { recursive: true, force: true }));

// Six rows to a time, with a pause after every hundred times, in about ten ranges.
await spark
  .sql(
    `SELECT timestamp_seconds(id div 6 + id div 600 * 60) AS time, concat('k', pmod(hash(id), 3)) AS k, id,
            double(pmod(hash(id, 1), 50)) AS x, id div 700 % 2 = 0 AS hot
     FROM range(0, ${ROWS}, 1, 1)`,
  )
  .writeParquet(join(root, "t"), { "parquet.page.row.count.limit": 100 });
const series = spark.readParquet(join(root, "t"));
await spark.sql(`CREATE TEMP VIEW t USING parquet OPTIONS (path '${join(root, "t")}')`).count();

const byId = "OVER (PARTITION BY k ORDER BY id)";
const runs = (starts) => `(SELECT *, count_if(starts) ${byId} AS run FROM (SELECT *, ${starts} AS starts FROM t))`;
const summaries = "SELECT min(time) AS time, k, unix_micros(max(time)) * 1000 AS end, sum(x) AS x_sum";

test.concurrent.each([
  [
    `flint_time_in_state(TABLE(SELECT * FROM flint_add_group_summary(TABLE(SELECT * FROM flint_rank(TABLE(SELECT * FROM
       flint_diff(TABLE(t), 'x', n => 2, key => 'k')), 'x', ties => 'min')), 'mean(x)', key => 'k')), 'hot', key => 'k')`,
    `SELECT time, k, id, x, hot, x - lag(x, 2) ${byId} AS x_diff, double(rank() OVER (PARTITION BY time ORDER BY x)) AS x_rank,
            avg(x) OVER (PARTITION BY k) AS x_mean, double(time) - double(min(time) OVER (PARTITION BY k, run)) AS hot_held
     FROM ${runs(`hot != lag(hot) ${byId}`)} ORDER BY id`,
  ],
  [
    "flint_summarize_sessions(TABLE(t), 'sum(x)', gap => '30s', key => 'k')",
    `${summaries} FROM ${runs(`time - lag(time) ${byId} > INTERVAL 30 SECONDS`)} GROUP BY k, run ORDER BY min(id)`,
  ],
  [
    "flint_summarize_volume_bars(TABLE(t), 'sum(x)', volume => 'x', size => 5000, key => 'k')",
    `${summaries} FROM (SELECT *, floor((sum(x) ${byId} - x) / 5000) AS bar FROM t) GROUP BY k, bar ORDER BY min(id)`,
  ],
  [
    "flint_pivot(TABLE(SELECT * FROM flint_drop_duplicates(TABLE(t), key => 'k')), 'k', 'x', names => 'k2, k0')",
    "SELECT * FROM (SELECT time, k, x, id FROM t) PIVOT (min_by(x, id) FOR k IN ('k2', 'k0')) ORDER BY time",
  ],
  [
    "flint_top(TABLE(SELECT * FROM flint_drop_missing(TABLE(t), 'x')), 100, 'x')",
    "SELECT * FROM (SELECT * FROM t ORDER BY x DESC, id LIMIT 100) ORDER BY time, x DESC, id",
  ],
  [
    "flint_lag(TABLE(SELECT * FROM flint_tail(TABLE(t), 700)), column => 'x, id', n => array(1, -1))",
    `SELECT *, lag(x) OVER w AS x_lag1, lead(x) OVER w AS x_lead1, lag(id) OVER w AS id_lag1, lead(id) OVER w AS id_lead1
     FROM t WHERE id >= ${ROWS - 700} WINDOW w AS (ORDER BY id) ORDER BY id`,
  ],
])("%s", async (call, plain) => {
  const [ours, theirs] = await Promise.all([`SELECT * FROM ${call}`, plain].map((text) => spark.sql(text).toArray()));
  expect(theirs.length).toBeGreaterThan(10);
  expectClose(ours, theirs);
});

test("limit and tail leave the middle of a series alone", async () => {
  const guarded = series.keepRows(({ id }) => {
    if (id > 1000n && id < 2000n) throw new Error("The middle was computed");
    return true;
  });
  expect((await guarded.limit(2).toArray()).map(({ id }) => id)).toEqual([0n, 1n]);
  expect((await guarded.tail(2).first()).id).toBe(BigInt(ROWS - 2));
});
