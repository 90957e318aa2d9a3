// The joins on Spark and in SQL, against plain Spark SQL.
import { summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { fileSession, scratchFolder } from "./support/session.js";

const spark = await fileSession({ "spark.sql.shuffle.partitions": "1" });
const rowsOf = (stride) => `
  SELECT timestamp_seconds(t) AS time, if(id % 7 = 0, NULL, concat('k', id % 2)) AS k, int(id) AS id,
         timestamp_seconds(t + id * ${stride} % 23) AS known,
         if(id % 13 = 0, NULL, timestamp_seconds(t + id * ${stride} % 9)) AS stop
  FROM (SELECT id, id * id * ${stride} % 40 AS t FROM range(0, 60, 1, 1))`;
await spark.sql(rowsOf(7)).createTempView("a");
await spark.sql(rowsOf(11)).createTempView("b");
const [a, b] = ["a", "b"].map((name) => spark.fromDF(spark.table(name)).repartition(4));
const key = "k";

const pairs = async (result, column) => (await result.toArray()).map((row) => [row.id, row[column]]);

/** `expected` gives `id` and `found`, in the left rows' order. */
async function expectBoth(series, call, column, expected) {
  const wanted = await pairs(spark.sql(expected), "found");
  expect(await pairs(series, column)).toEqual(wanted);
  expect(await pairs(spark.sql(`SELECT id, ${column} FROM ${call}`), column)).toEqual(wanted);
}

const KNOWN = "a LEFT JOIN b ON a.k <=> b.k AND b.known <= a.time";

test("an as-of join on revised rows", () =>
  expectBoth(
    a.asofJoin(b, { key, knownAt: "known", rightAlias: "r" }),
    "flint_asof_join(TABLE(a), TABLE(b), key => 'K', known_at => 'KNOWN', right_alias => 'r')",
    "r_id",
    `SELECT a.id, max(struct(b.time, b.known, b.id)).id AS found FROM ${KNOWN} AND b.time <= a.time GROUP BY a.time, a.id ORDER BY a.time, a.id`,
  ));

test("a window with open ends, on revised rows", () =>
  expectBoth(
    a.windowJoin(b, w.inPast("15s", { closed: "none" }), s.max("id"), { key, knownAt: "known" }),
    "flint_window_join(TABLE(a), TABLE(b), 'max(id)', past => '15s', closed => 'none', key => 'k', known_at => 'known')",
    "id_max",
    `SELECT id, max(current) AS found FROM (
       SELECT a.time, a.id, max(struct(b.known, b.id)).id AS current
       FROM ${KNOWN} AND b.time < a.time AND b.time > a.time - INTERVAL 15 SECONDS GROUP BY a.time, a.id, b.time
     ) GROUP BY time, id ORDER BY time, id`,
  ));

test("intervals", () => {
  const holds = (x, y) => `${y}.time = ${x}.time OR ${y}.time > ${x}.time AND coalesce(${y}.time < ${x}.stop, true)`;
  return expectBoth(
    a.overlapJoin(b, { key, leftEnd: "stop", rightEnd: "stop", rightAlias: "r" }),
    "flint_overlap_join(TABLE(a), TABLE(b), key => 'k', left_end => 'stop', right_end => 'stop', right_alias => 'r')",
    "r_id",
    `SELECT a.id, b.id AS found FROM a LEFT JOIN b ON a.k <=> b.k AND (${holds("a", "b")} OR ${holds("b", "a")})
     ORDER BY a.time, a.id, b.time, b.id`,
  );
});

test("a table in Parquet whose first column is a long is no time, and lookup fuses with the calls around it", async () => {
  const path = scratchFolder()("names");
  await spark.sql("SELECT id * 3 AS id, concat('n', id) AS name FROM range(0, 15, 1, 2)").writeParquet(path);
  await spark.sql(`CREATE TEMPORARY VIEW names USING parquet OPTIONS (path '${path}')`).count();
  const merged = "flint_merge(TABLE(a), TABLE(b), TABLE(a))";
  const lookedUp = `flint_lookup(TABLE(SELECT * FROM ${merged}), TABLE(names), key => 'id')`;
  const call = `flint_as_known_at(TABLE(SELECT * FROM ${lookedUp}), 'known', TIMESTAMP '1970-01-01 00:00:30Z', key => 'id')`;
  await expectBoth(
    a.merge(b, a).lookup(spark.table("names"), { key: "id" }).asKnownAt("known", new Date(30_000), { key: "id" }),
    call,
    "name",
    `SELECT id, name AS found FROM (
       SELECT time, id, max(struct(known, side)).side AS side
       FROM (SELECT *, 1 AS side FROM b UNION ALL SELECT *, 2 FROM a) WHERE known <= timestamp_seconds(30) GROUP BY time, id
     ) LEFT JOIN names USING (id) ORDER BY time, side, id`,
  );
  expect(await spark.sql(`SELECT * FROM ${call}`).explain()).toContain("merge, lookup, asKnownAt");
});

test("a list of objects, under a filter on its column", async () => {
  const named = a
    .lookup(
      [
        { k: "k1", name: "one" },
        { k: null, name: "none" },
      ],
      { key },
    )
    .filter("name = 'none'");
  expect(await pairs(named, "k")).toEqual(
    await pairs(spark.sql("SELECT * FROM a WHERE k IS NULL ORDER BY time, id"), "k"),
  );
});
