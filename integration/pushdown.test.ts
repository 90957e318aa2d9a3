// Filters, limits and the order of rows spare work. The slow version, or a session without shortcuts, gives the rows.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { summarizers as s, windows as w } from "sparkflint";
import { afterAll, expect, test } from "vitest";
import { buildSeries, expectRows, mixedChains, programsFor, reachingChains } from "../test/support/chains/check.js";
import { literal } from "../test/support/chains/code.js";
import { loadSource } from "../test/support/chains/sources.js";
import { holds } from "../test/support/seeded.js";
import { fileSession, scratchFolder, sparkStatus, testSession } from "./support/session.js";

const conf = { "spark.flint.rangeSize": "64k" };
const spark = await fileSession(conf);
const plain = await fileSession({ ...conf, "spark.flint.shortcuts": false });

// Ten days, with a row a minute. The lake has a folder for each symbol.
const ROWS = 14_400;
const root = mkdtempSync(join(tmpdir(), "flint test "));
afterAll(() => rmSync(root, { recursive: true, force: true }));
const folder = (name) => join(root, name);
const ticks = `SELECT timestamp_seconds(id * 60) AS time, concat('s', id % 4) AS symbol, id FROM range(0, ${ROWS}, 1, 1)`;
const SMALL_PAGES = { "parquet.page.row.count.limit": 100 };
await spark.sql(ticks).writeParquet(folder("sorted"), SMALL_PAGES);
await spark.sql(`${ticks} SORT BY xxhash64(id)`).writeParquet(folder("shuffled"));
await spark.sql(ticks).writeParquet(folder("lake"), { ...SMALL_PAGES, partitionBy: "symbol" });
for (const session of [spark, plain])
  for (const name of ["sorted", "shuffled", "lake"])
    await session.sql(`CREATE TEMP VIEW ${name} USING parquet OPTIONS (path '${folder(name)}')`).count();

const joined = (table) =>
  `flint_asof_join(TABLE(${table}), TABLE(${table}), key => 'symbol', tolerance => '1h', strict => true, right_alias => 'r')`;
const DAY_3 = "time >= '1970-01-03' AND time < '1970-01-04'";

/** What an action gives, and the rows that our nodes took from their tables. */
async function withRowsRead(action) {
  const queries = () => sparkStatus("sql?details=false&planDescription=false&length=100000");
  const last = Math.max(...(await queries()).map(({ id }) => id));
  const result = await action();
  let counts = [];
  const areCounted = async () => {
    const later = (await queries()).filter(({ id }) => id > last);
    const details = await Promise.all(later.map(({ id }) => sparkStatus(`sql/${id}?planDescription=false`)));
    counts = details
      .flatMap(({ nodes }) => nodes.filter(({ nodeName }) => nodeName === "Sparkflint"))
      .flatMap(({ metrics }) => metrics.filter(({ name }) => name === "number of input rows"));
    return counts.length > 0 && later.every(({ status }) => status !== "RUNNING");
  };
  await expect.poll(areCounted, { timeout: 20_000 }).toBe(true);
  return [result, counts.reduce((sum, { value }) => sum + Number(value.replaceAll(",", "")), 0)];
}

/** Checks a query's rows, and gives the share that it read of a join's two tables. */
async function shareRead(query, count) {
  const [rows, read] = await withRowsRead(() => spark.sql(query).toArray());
  expect(rows).toHaveLength(count);
  expect(rows).toEqual(await plain.sql(query).toArray());
  return read / (2 * ROWS);
}

test.each(["sorted", "shuffled"])("a filter on time reads about its own day of %s files", async (table) => {
  const [rows, read] = await withRowsRead(() =>
    spark.sql(`SELECT id, r_id FROM ${joined(table)} WHERE ${DAY_3}`).toArray(),
  );
  expect(rows).toEqual(Array.from({ length: 1440 }, (_, at) => ({ id: BigInt(2880 + at), r_id: BigInt(2876 + at) })));
  // A shuffled file is one page, which can only be filtered.
  if (table === "sorted") expect(read).toBeLessThan(0.25 * 2 * ROWS);
});

test("between reads about its own day, and the window before it", async () => {
  const counted = spark.readParquet(folder("sorted")).summarizeWindows(w.inPast("1h"), s.count());
  const day = counted.between("1970-01-03", "1970-01-04").keepColumns("id", "count");
  const [rows, read] = await withRowsRead(() => day.toArray());
  expect(rows.map(({ id, count }) => [id, count])).toEqual(
    Array.from({ length: 1440 }, (_, at) => [BigInt(2880 + at), 61n]),
  );
  expect(read).toBeLessThan(0.25 * ROWS);
});

test("filters before an operator go to the scan, and the rows pass the workers once", async () => {
  const kept = spark.readParquet(folder("sorted")).filter("id % 3 = 0").filter("symbol = 's1'");
  const lagged = kept.lag("id", 1).keepColumns("id", "id_lag1");
  const [rows, read] = await withRowsRead(() => lagged.toArray());
  const ids = Array.from({ length: ROWS / 12 }, (_, at) => BigInt(9 + 12 * at));
  expect(rows.map(({ id, id_lag1 }) => [id, id_lag1])).toEqual(ids.map((id, at) => [id, ids[at - 1] ?? null]));
  expect(read).toBeLessThan(ROWS / 2);
  expect((await lagged.explain()).match(/Sparkflint \[/g)).toHaveLength(1);
});

test("a filter on the key reaches the folders of both sides", async () => {
  const query = `SELECT * FROM ${joined("lake")} WHERE symbol = 's1'`;
  expect(await shareRead(query, ROWS / 4)).toBeLessThan(0.5);
  const plan = await spark.sql(query).explain();
  expect(plan).toMatch(/input 1 is filtered by \(symbol#\d+ = s1\), input 2 is filtered by \(symbol#\d+ = s1\)/);
  expect(plan.match(/PartitionFilters: \[[^\]]*= s1/g)?.length).toBeGreaterThanOrEqual(2);
  expect(await plain.sql(query).explain()).not.toMatch(/is filtered by|PartitionFilters: \[[^\]]/);
});

const [TEN, TWENTY] = ["TIMESTAMP'1970-01-01 00:10:00'", "TIMESTAMP'1970-01-01 00:20:00'"];
test.each([
  [`time BETWEEN ${TEN} AND ${TWENTY}`, "00:10:00Z", "00:20:00.000001Z", 11],
  [`${TEN} < time AND ${TWENTY} > time`, "00:10:00.000001Z", "00:20:00Z", 9],
  [`time IN (${TWENTY}, NULL, ${TEN})`, "00:10:00Z", "00:20:00.000001Z", 2],
  [`time = ${TEN} OR (time <=> ${TWENTY} AND id > 5)`, "00:10:00Z", "00:20:00.000001Z", 2],
  [`time > ${TWENTY} AND time < ${TEN}`, "00:00:00Z", "00:00:00Z", 0],
])("the span of %s", async (condition, begin, end, count) => {
  const query = spark.sql(`SELECT * FROM ${joined("sorted")} WHERE ${condition}`);
  expect(await query.explain()).toContain(`times [1970-01-01T${begin}, 1970-01-01T${end})`);
  expect(await query.toArray()).toHaveLength(count);
});

test("a filter passes nested calls that do not fuse", async () => {
  const inner = `flint_lag(TABLE(SELECT * FROM lake), 'id', 1, key => 'symbol')`;
  const query = `SELECT * FROM flint_summarize_windows(TABLE(SELECT time, symbol, id_lag1 AS x FROM ${inner}), 'sum(x)', past => '1h', key => 'symbol')
    WHERE symbol IN ('s1', 's2') AND ${DAY_3}`;
  const plan = await spark.sql(query).explain();
  expect(plan).toMatch(/times \[1970-01-02T23:00:00Z, 1970-01-04T00:00:00Z\), input 1 is filtered by symbol/);
  expect(plan).toMatch(/PartitionFilters: \[symbol#\d+ IN/);
  await shareRead(query, 720);
});

const nested = (call) => `TABLE(SELECT * FROM ${call})`;
const LAGGED = "flint_lag(TABLE(lake), 'id', 1, key => 'symbol')";
const summed = (table, options = "") =>
  `flint_summarize_windows(${table}, 'sum(id)', past => '1h', key => 'symbol' ${options})`;
const lagOf = (time, options = "") =>
  nested(`flint_lag(TABLE(SELECT ${time} AS time, symbol, id FROM sorted), 'id', 1 ${options})`);

test.each([
  [
    "both sides of a join",
    1,
    `flint_asof_join(${nested(joined("sorted"))}, ${nested(summed(nested(LAGGED)))}, key => 'symbol', right_alias => 'q')`,
  ],
  ["an inner call's bounds", 1, summed(lagOf("time", ", begin => '1970-01-03 12:00'"))],
  ["nanoseconds", 1, summed(lagOf("id * 60000000001", ", time_unit => 'ns'"), ", time_zone => 'Asia/Tokyo'")],
  ["an outer call's bounds", 2, summed(nested(LAGGED), ", begin => '1970-01-03 12:00'")],
  ["columns in another order", 2, summed(`TABLE(SELECT time, id_lag1 AS id, symbol FROM ${LAGGED})`)],
  ["a filter between", 2, summed(nested(`${LAGGED} WHERE id % 3 = 0`))],
])("nested calls with %s are %i of our nodes", async (_, nodes, call) => {
  const query = `SELECT * FROM ${call} WHERE symbol = 's1'`;
  expect((await spark.sql(query).explain()).match(/Sparkflint/g)).toHaveLength(nodes);
  const rows = await spark.sql(query).toArray();
  expect(rows.length).toBeGreaterThan(100);
  expect(rows).toEqual(await plain.sql(query).toArray());
});

test("a call on a wall clock does not fuse with the next", async () => {
  const tokyo = await testSession({ "spark.sql.session.timeZone": "Asia/Tokyo" });
  const inner = nested(
    "flint_lag(TABLE(SELECT TIMESTAMP_NTZ'2024-01-02 10:00' AS time, 'a' AS symbol, 1 AS id), 'id', 1)",
  );
  const query = `SELECT string(time) AS time FROM ${summed(inner, ", time_zone => 'Asia/Tokyo'")}`;
  expect(await tokyo.sql(query).toArray()).toEqual([{ time: "2024-01-02 10:00:00" }]);
});

test("what can fail, or is random, meets no row that it would not have met", async () => {
  const table = (rows) => `TABLE(SELECT timestamp_seconds(t) AS time, k, x FROM VALUES ${rows} AS v(t, k, x))`;
  const joinOf = (left) =>
    `flint_asof_join(${left}, ${table("(0, '1', 5), (0, '2', 5), (0, 'text', 5)")}, key => 'k', right_alias => 'r')`;
  const left = table("(1, '1', 1), (2, '2', 2)");
  const xs = async (query) => (await spark.sql(`SELECT x FROM ${query}`).toArray()).map(({ x }) => x);
  expect(await xs(`${joinOf(left)} WHERE int(k) = 2`)).toEqual([2]);
  // Only the right side is filtered, since the left one's key is computed. That leaves the first row without a match.
  const computed = "TABLE(SELECT timestamp_seconds(id) AS time, string(id) AS k, int(id) AS x FROM range(1, 3))";
  expect(await xs(`${joinOf(computed)} WHERE 10 / coalesce(r_x, 0) > 1 AND k = '2'`)).toEqual([2]);

  const random = "TABLE(SELECT *, rand(7) AS drawn FROM sorted)";
  await shareRead(
    `SELECT * FROM flint_lag(${random}, 'drawn', 1, key => 'symbol') WHERE symbol = 's1' AND ${DAY_3}`,
    360,
  );
});

test("a filter above a cached query reads the cache", async () => {
  const cached = spark.readParquet(folder("sorted")).lag("id", 1).cache();
  const day = cached.filter(DAY_3);
  expect(await day.first()).toMatchObject({ id: 2880n, id_lag1: 2879n });
  expect(await day.explain()).toContain("InMemoryTableScan");
  await cached.unpersist();
});

test("first() and LIMIT read the first ranges, and more only where they must", async () => {
  const series = spark.readParquet(folder("sorted")).summarizeWindows(w.pastAbsoluteTime("1h"), s.count());
  const [first, read] = await withRowsRead(() => series.first());
  expect(first).toMatchObject({ id: 0n, count: 1n });
  expect(read).toBeLessThan(ROWS / 4);

  const query = `SELECT id, r_id FROM ${joined("sorted")}`;
  expect(await shareRead(`${query} ORDER BY time LIMIT 3`, 3)).toBeLessThan(0.25);
  expect(await spark.sql(`${query} LIMIT 3`).explain()).toContain("first 3 rows");
  expect(await spark.sql(`${query} LIMIT 10001`).explain()).not.toContain("first 10001 rows");
  const rare = await spark.sql(`${query} WHERE r_id % 7000 = 0 LIMIT 5`).toArray();
  expect(rare.map(({ id }) => id)).toEqual([4n, 7004n, 14_004n]);
});

test("slices share one stored input, count a dropped row once, and leave nothing stored", async () => {
  const lines = Array.from({ length: ROWS }, (_, id) => `${id},${id}\n`).join("");
  const path = scratchFolder({ "t.csv": `time,id\n0,?\n${lines}` })("t.csv");
  const table = spark.readCsv(path, { timeUnit: "s", types: { id: "long" }, invalidCells: "drop" });
  const series = table.lag("id", 1).filter("id_lag1 = 14000");
  const warnings = [];
  const [row, read] = await withRowsRead(() => series.first({ onWarning: (warning) => warnings.push(warning) }));
  expect([row.id, read]).toEqual([14_001n, ROWS]);
  expect(warnings).toMatchObject([{ code: "ROWS_DROPPED", message: expect.stringMatching(/: 1 row\.$/) }]);
  await expect.poll(() => sparkStatus("storage/rdd"), { timeout: 20_000 }).toEqual([]);
});

test("first rows that are too large for the driver come from the whole job", async () => {
  const table = "TABLE(SELECT timestamp_seconds(id) AS time, id, repeat('x', 1000000) AS text FROM range(24))";
  const query = `SELECT sum(length(text)) AS length FROM (SELECT * FROM flint_lag(${table}, 'id', 1) LIMIT 20)`;
  expect(await spark.sql(query).toArray()).toEqual([{ length: 20_000_000n }]);
});

test("first() takes a series whose names differ only in case", async () => {
  expect(
    await spark.readParquet(folder("sorted")).keepColumns("id").lag("id", 1).renameColumns({ id_lag1: "ID" }).first(),
  ).toMatchObject({ id: 0n, ID: null });
});

test("rows in time order are not sorted again, and others are", async () => {
  const query = (order) => `SELECT time AS at, id FROM ${joined("shuffled")} WHERE r_id % 2 = 0 ${order}`;
  for (const order of ["ORDER BY at", "SORT BY at"])
    expect(await spark.sql(query(order)).explain()).not.toContain("Sort ");
  for (const order of ["ORDER BY at DESC", "ORDER BY at, id", "ORDER BY id"])
    expect(await spark.sql(query(order)).explain()).toContain("Sort ");
  expect(await plain.sql(query("ORDER BY at")).explain()).toContain("Sort ");
  await shareRead(query("ORDER BY at"), ROWS / 2 - 2);
  await shareRead(query("ORDER BY at LIMIT 3 OFFSET 5000"), 3);
});

const TINY_PAGES = { "parquet.page.row.count.limit": 2, "parquet.page.size.row.check.min": 1 };

/** How the view `source` is written. Its column `id` orders equal times. */
const LAYOUTS = {
  sorted: ["SELECT * FROM source", TINY_PAGES],
  shuffled: ["SELECT * FROM source ORDER BY xxhash64(id)", TINY_PAGES],
  lake: ["SELECT *, ntile(3) OVER (ORDER BY time) AS day FROM source ORDER BY day, k, time", { partitionBy: "day" }],
};

const percent = fc.noBias(fc.nat(99));
const at = (items, percentile) => items[Math.floor((items.length * percentile) / 100)];

test.each(Object.keys(LAYOUTS))("random chains over %s files, with filters and limits", async (layout) => {
  const programs = programsFor(fc.oneof(mixedChains, reachingChains));
  const property = fc.asyncProperty(programs, percent, percent, async ({ text, expected, ranges }, a, b) => {
    fc.pre(expected.rows.length > 0);
    const loaded = new Map();
    const load = async (source) => {
      const key = literal(source);
      if (loaded.has(key)) return loaded.get(key);
      const [query, options] = LAYOUTS[layout];
      const path = scratchFolder()("t");
      await loadSource(spark, source).createTempView("source", { replace: true });
      // A table without rows has no folders, and so no file.
      await spark.sql(query).writeParquet(path, source.rows.length > 0 ? options : {});
      const columns = ["k", "life", "tag", "id", "x", "y"];
      return loaded.set(key, spark.readParquet(path, { columns, sequence: "id" })).get(key);
    };
    const series = await buildSeries(spark, text, ranges, load);

    const [from, to] = [at(expected.rows, Math.min(a, b)), at(expected.rows, Math.max(a, b))];
    const isLong = (await series.schema())[0].type === "long";
    const time = (row) => (isLong ? `${row.time}L` : `timestamp_micros(${row.time / 1000n}L)`);
    const conditions = [
      [`time BETWEEN ${time(from)} AND ${time(to)}`, (row) => row.time >= from.time && row.time <= to.time],
    ];
    const name = at(
      ["k", "life", "tag"].filter((one) => expected.columns.some(({ name }) => name === one)),
      b,
    );
    if (name && (to[name] === null || ["string", "number"].includes(typeof to[name])))
      conditions.push([`${name} <=> ${JSON.stringify(to[name])}`, (row) => row[name] === to[name]]);

    const chosen = a % 3 === 0 ? conditions.slice(-1) : conditions;
    const filtered = series.filter(chosen.map(([sql]) => sql).join(" AND "));
    const rows = expected.rows.filter((row) => chosen.every(([, passes]) => passes(row)));
    expectRows(await filtered.toArray(), { rows }, ranges);
    expectRows([await filtered.first()], { rows: rows.slice(0, 1) }, ranges);
  });
  await holds(property, 2, layout.length);
});

test("a column that has no nulls may go unused where Spark generates no code for a whole stage", async () => {
  const session = await testSession({ "spark.sql.codegen.wholeStage": false });
  const ticks = "SELECT timestamp_seconds(id) AS time, id, 'text' AS unused, struct(array(id)) AS nested FROM range(4)";
  expect(await session.sql(`SELECT sum(id_lag1) AS n FROM flint_lag(TABLE(${ticks}), 'id', 1)`).first()).toEqual({
    n: 3n,
  });
});
