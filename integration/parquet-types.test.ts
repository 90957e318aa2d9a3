// Each type that the bridge decodes, from each writer, against Spark's own reader. Only the bridge's spares the shuffle.
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { bothReaders, expectAsSparkReads, shuffledBytesOf, SMALL_PAGES, sometimes } from "./support/parquet-reads.js";
import { fileSession, scratchFolder } from "./support/session.js";

const spark = await fileSession();
const duckdb = await (await DuckDBInstance.create()).connect();
const PRECISIONS = [2, 9, 12, 18, 19, 28, 38];
const MIDDLE = { begin: "1970-01-01 00:00:37", end: "1970-01-01 00:09:43" };

/** Decimals of one place, in either dialect of SQL: both extremes, and others of every length. */
const decimals = (random) =>
  PRECISIONS.map((precision) => {
    const digits = `CASE WHEN id % 5 = 0 THEN repeat('9', 38) ELSE repeat(CAST(${random} AS string), 38) END`;
    const length = `CAST(CASE WHEN id % 3 = 0 THEN ${precision - 1} ELSE id % ${precision} END AS int)`;
    const text = `concat(CASE WHEN id % 2 = 0 THEN '-0' ELSE '0' END, substr(${digits}, 1, ${length}), '.9')`;
    return [`d${precision}`, `CAST(${text} AS decimal(${precision}, 1))`];
  });
const OTHERS = [
  ["flag", "id % 3 = 0 OR id > 1500"],
  ["i8", "CAST(id * 37 % 256 - 128 AS tinyint)"],
  ["i16", "CAST(id % 256 * 257 - 32768 AS smallint)"],
];

test.each(["pyarrow", "pyarrow-plain", "polars"])("a file from %s", async (writer) => {
  const path = fileURLToPath(new URL(`fixtures/types-${writer}.parquet`, import.meta.url));
  await expectAsSparkReads(path, {}, true);
  await expectAsSparkReads(path, MIDDLE, true);
});

test.each([
  ["snappy", {}],
  ["gzip", { "parquet.enable.dictionary": false }],
  ["lz4", { "parquet.dictionary.page.size": 600 }],
  ["lz4_raw", { "parquet.block.size": 1 << 24 }],
  ["zstd", { partitionBy: "part" }],
  ["none", { partitionBy: "venue" }],
])("a file from Spark, with the codec %s", async (compression, options) => {
  const path = scratchFolder()("t");
  const columns = [...decimals("abs(hash(id % 700) DIV 2)"), ...OTHERS].map(
    ([name, value], salt) => `${sometimes(salt, value)} AS ${name}`,
  );
  const rows = `SELECT timestamp_seconds(id) AS time, ${columns.join(", ")}, id % 7 = 0 AS odd,
      date_add('2024-01-01', nullif(int(id DIV 1000), 1)) AS part, concat('v', nullif(id DIV 1000, 2)) AS venue
    FROM range(0, 3000, 1, 1)`;
  await spark.sql(rows).writeParquet(path, { ...SMALL_PAGES, compression, ...options });
  await expectAsSparkReads(path, { begin: MIDDLE.begin }, true);
});

test.each(["hash(id)", "id % 4"])("a file from DuckDB, with digits from %s", async (random) => {
  const path = scratchFolder()("t.parquet");
  const columns = [...decimals(random), ...OTHERS, ["u8", "(id % 256)::utinyint"]].map(
    ([name, value], salt) => `if(hash(id + ${salt}) % 7 = 0, NULL, ${value}) AS ${name}`,
  );
  await duckdb.run(`COPY (SELECT make_timestamp(id * 1000000) AS time, ${columns.join(", ")} FROM range(5000) t(id))
    TO '${path}' (ROW_GROUP_SIZE 2048, COMPRESSION zstd)`);
  await expectAsSparkReads(path, { begin: MIDDLE.begin }, true);
});

test.each([
  ["d decimal(30, 2), n int", true],
  ["d decimal(12, 4), n short", false],
  ["d decimal(8, 2), n short", undefined],
])("a file of decimal(9, 2) and tinyint in a table of %s", async (columns, isDirect) => {
  const path = scratchFolder()("t.parquet");
  await duckdb.run(`COPY (SELECT make_timestamp(i) AS time, (i * 1999.99 - 99999)::decimal(9, 2) AS d, (i - 99)::tinyint AS n
    FROM range(200) t(i)) TO '${path}'`);
  const [own, sparks] = (await bothReaders()).map(
    (session) => () => session.read("parquet", { path, schema: `time timestamp_ntz, ${columns}` }).toArray(),
  );
  if (isDirect === undefined) {
    for (const read of [own, sparks]) await expect(read()).rejects.toThrow(/decimal\(8,2\)/);
  } else {
    const expected = await sparks();
    const [rows, shuffled] = await shuffledBytesOf(own);
    expect(rows).toEqual(expected);
    expect(shuffled === 0).toBe(isDirect);
  }
});

test.each([
  ["time", "time"],
  ["time, but for rows that come a little late", "id + hash(id) % 50"],
  ["symbol and then time", "symbol, time"],
])("days that are larger than a range, sorted by %s, need no shuffle", async (_, order) => {
  const folder = scratchFolder();
  for (const day of [0, 1, 2]) {
    await duckdb.run(`COPY (SELECT make_timestamp(${day} * 86400000000 + id // 2) AS time, 'S' || id % 9 AS symbol, id
      FROM range(10000) t(id) ORDER BY ${order}) TO '${folder(`${day}.parquet`)}'`);
  }
  await expectAsSparkReads(folder(), {}, true);
});

test("reading by field ids matters only to a schema that has them", async () => {
  const path = scratchFolder()("t.parquet");
  await duckdb.run(`COPY (SELECT make_timestamp(7) AS time, 1 AS a, 2 AS b) TO '${path}' (FIELD_IDS {a: 10, b: 20})`);
  const [own] = await bothReaders({ "spark.sql.parquet.fieldId.read.enabled": true });
  expect(await own.readParquet(path).explain()).not.toContain("is shuffled");
  const fields = [
    { name: "time", type: "timestamp_ntz", nullable: true, metadata: {} },
    { name: "a", type: "integer", nullable: true, metadata: { "parquet.field.id": 20 } },
  ];
  const byId = own.read("parquet", { path, schema: JSON.stringify({ type: "struct", fields }) });
  expect(await byId.explain()).toContain("its columns have field ids");
  expect(await byId.toArray()).toMatchObject([{ a: 2 }]);
});
