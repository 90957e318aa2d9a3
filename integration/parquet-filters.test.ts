// The bridge tests a scan's filter on the rows that it has decoded. Spark's own reader says what must be left.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { summarizers as s, windows as w } from "sparkflint";
import { afterAll, expect, test } from "vitest";
import { bothReaders, shuffledBytesOf, SMALL_PAGES, sometimes, table } from "./support/parquet-reads.js";
import { fileSession, scratchFolder } from "./support/session.js";

const spark = await fileSession();
const duckdb = await (await DuckDBInstance.create()).connect();
const folder = mkdtempSync(join(tmpdir(), "flint-filters-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const [sorted, shuffled] = [join(folder, "sorted"), join(folder, "shuffled")];
const rows = (order) => `
  SELECT *, ${sometimes(6, "id % 3 = 0")} AS flag, ${sometimes(7, "CAST(id / 8 - 300 AS decimal(12, 4))")} AS price,
         CAST(id * 1e20BD AS decimal(30, 2)) AS large, tinyint(id % 200 - 100) AS i8, smallint(id) AS i16,
         concat('v', nullif(id DIV 2000, 1)) AS venue
  FROM (${table("timestamp_seconds(id DIV 2)")}) ${order}`;
await spark.sql(rows("")).writeParquet(sorted, { ...SMALL_PAGES, partitionBy: ["part", "venue"] });
await spark.sql(rows("ORDER BY xxhash64(id)")).writeParquet(shuffled);

const where = (session, path, condition, columns = "*", options = {}) =>
  session.fromDF(session.sql(`SELECT ${columns} FROM parquet.\`${path}\` WHERE ${condition}`), options);

test.each([
  ["part = 1", "*"],
  ["i > 2", "*"],
  ["k = 'k3'", "*"],
  ["k IS NULL OR K = 'k1'", "time, text"],
  ["text LIKE '1%' AND x IS NOT NULL", "time, k, text, venue"],
  ["id BETWEEN 2990 AND 3333 AND flag", "*"],
  ["price < -100.5 OR large > 5.9e23BD OR i8 = -100 OR i16 = 4000", "time, flag, price"],
  ["concat(k, venue) = 'k2v2' OR part + i = -5 OR venue IS NULL AND f > 1300", "*"],
  ["day = '2024-01-09' AND bytes = X'31' AND time >= timestamp_seconds(900)", "time, id"],
  ["NOT (id < 5000) AND id NOT IN (5001, 5002)", "time"],
  ["i <> 0 AND 10 DIV i > 2", "time, i"],
])("the rows where %s", async (condition, columns) => {
  const [own, sparks] = await bothReaders();
  const expected = await where(sparks, sorted, condition, columns).toArray();
  expect(expected.length).toBeGreaterThan(10);
  expect(await shuffledBytesOf(() => where(own, sorted, condition, columns).toArray())).toEqual([expected, 0]);
});

test("files in no order, a span of the times, and filters that leave nothing", async () => {
  const [own, sparks] = await bothReaders();
  const span = { begin: "1970-01-01 00:10", end: "1970-01-01 00:40" };
  for (const path of [sorted, shuffled]) {
    const read = (session) => where(session, path, "k <> 'k1' AND i < 3", "time, id, k", span).toArray();
    expect(await read(own)).toEqual(await read(sparks));
    for (const condition of ["part = 9", "id < 0", "id % 2 = 2"])
      expect(await where(own, path, condition).toArray()).toEqual([]);
  }
});

test("a row that fails the filter raises no error, and one that passes does", async () => {
  const [own] = await bothReaders({ "spark.sql.ansi.enabled": true });
  const file = scratchFolder();
  const write = (name, odd) =>
    duckdb.run(`COPY (SELECT if(i = 2, ${odd}, make_timestamp(i * 1000)) AS time, i, if(i = 2, 'none', '7') AS text
      FROM range(3) t(i)) TO '${file(name)}'`);
  for (const odd of ["NULL", "'9999-12-31'::timestamp", "'2262-04-11'::timestamp", "'2100-01-01'::timestamp"]) {
    const name = `${odd.replace(/\W/g, "")}.parquet`;
    await write(name, odd);
    const kept = where(own, file(name), "i < 2 AND int(text) = 7", "time, i");
    expect(await kept.shift(w.inFuture("400d")).toArray()).toHaveLength(2);
    expect(await kept.resample("1ms", s.count()).toArray()).toHaveLength(2);
  }
  await expect(where(own, file("21000101timestamp.parquet"), "int(text) = 7").toArray()).rejects.toThrow(/none/);
});

test("statistics skip a row group, but not one whose NaN or milliseconds they would misjudge", async () => {
  const [own] = await bothReaders();
  const file = scratchFolder();
  await duckdb.run(`COPY (SELECT epoch_ms(i + 1)::timestamp_ms AS time, i, if(i = 3000, 'NaN'::double, 0) AS x
    FROM range(4096) t(i)) TO '${file("t.parquet")}' (ROW_GROUP_SIZE 2048)`);
  const ids = async (condition) => (await where(own, file("t.parquet"), condition).toArray()).map(({ i }) => i);
  expect(await ids("time < timestamp_ntz '1970-01-01 00:00:00.0015'")).toEqual([0n]);
  expect(await ids("x > 1")).toEqual([3000n]);
  writeFileSync(file("t.parquet"), readFileSync(file("t.parquet")).fill(255, 4, 200));
  expect(await ids("i > 4094")).toEqual([4095n]);
  await expect(ids("i % 2 = 1")).rejects.toThrow();
});
