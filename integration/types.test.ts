import { local } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { fileSession, isSpark3, scratchFolder } from "./support/session.js";

const spark = await fileSession();

const STORABLE = {
  flag: "id % 2 = 0",
  tiny: "cast(id % 100 - 50 AS byte)",
  small: "cast(-id AS short)",
  whole: "cast(id AS int)",
  big: "9223372036854775807 - id % 50",
  single: "cast(id / 7 AS float)",
  real: "IF(id = 1, double('NaN'), id % 9 / 7)",
  money: "cast(id / -8 AS decimal(9,3))",
  vast: "cast('12345678901234567890123456789.123456789' AS decimal(38,9)) + id",
  text: "repeat('é✓', cast(id % 11 AS int))",
  unique: "sha2(string(id), 256)",
  bytes: "unhex(hex(id * 255))",
  day: "date_add(DATE '0001-01-01', cast(id * 600 AS int))",
  instant: "timestamp_micros(id * 1000001 - 5)",
  wall: "TIMESTAMP_NTZ '2024-03-10 02:30:00.000001'",
  ...(!isSpark3 && { span: "make_dt_interval(0, 0, 0, cast(id AS decimal(18,6)) / 1000)" }),
  months: "make_ym_interval(0, cast(id AS int))",
  list: "array_repeat(array(id, NULL), cast(id % 3 AS int))",
  lookup: "map(string(id), array(named_struct('d', cast(id AS decimal(5,1)))), 'none', NULL)",
  nested: "named_struct('a', IF(id % 5 = 0, NULL, string(id)), 'b', named_struct('c', id % 3 = 0))",
};
// Parquet cannot hold these, or not every Spark reads them as columnar batches.
const ONLY_FROM_ROWS = {
  nothing: "NULL",
  ...(!isSpark3 && {
    calendar: "make_interval(0, 1, 0, cast(id AS int))",
    variant: "parse_json(concat('{\"n\":', id, '}'))",
    collated: "'a' COLLATE UTF8_LCASE",
  }),
};

/** More rows than one of Parquet's batches holds, in no order; the later half has nulls. */
function tableOf(columns) {
  const values = Object.entries(columns).map(
    ([name, value], i) => `IF(id > 4200 AND id % 7 = ${i % 7}, NULL, ${value}) AS ${name}`,
  );
  return spark.sql(
    `SELECT timestamp_seconds(id * 7919 % 5003) AS time, ${values.join(", ")} FROM range(0, 5003, 1, 1)`,
  );
}

async function expectUnchanged(series, table) {
  await table.createTempView("original", { replace: true });
  const expected = spark.sql("SELECT * FROM original ORDER BY time");
  const described = async (dataset) => (await dataset.schema()).map(({ name, type }) => `${name} ${type}`);
  // As the right side of a join, every value is also gathered; the first left row has no match.
  const left = spark.fromDF(spark.sql("SELECT timestamp_seconds(id) AS time FROM range(-1, 5003)"));
  const joined = left.asofJoin(series).repartition(4);
  expect(await described(joined)).toEqual(await described(expected));
  const [unmatched, ...rows] = await joined.toArray();
  expect(new Set(Object.values(unmatched).slice(1))).toEqual(new Set([null]));
  expect(rows).toEqual(await expected.toArray());
}

test("every type passes through unchanged from rows", async () => {
  const table = tableOf({ ...STORABLE, ...ONLY_FROM_ROWS });
  await expectUnchanged(spark.fromDF(table), table);
});

test("every type passes through unchanged from Parquet's columnar batches", async () => {
  const path = scratchFolder()("all");
  const table = tableOf(STORABLE);
  await table.writeParquet(path);
  const series = spark.readParquet(path);
  expect(await series.explain()).not.toContain("RowToColumnar");
  await expectUnchanged(series, table);
});

test("more intervals than a new vector holds pass an operator", async () => {
  const spans = "SELECT timestamp_seconds(id) AS time, make_dt_interval(0, 0, 0, id) AS span FROM range(0, 9000, 1, 1)";
  const query = `SELECT sum(bigint(span_lag1)) AS seconds FROM flint_lag(TABLE(${spans}), 'span', 1)`;
  expect(await spark.sql(query).first()).toEqual({ seconds: (8998n * 8999n) / 2n });
});

test("values have their documented JavaScript forms, both ways", async () => {
  const row = {
    time: 1000n,
    money: "-0.050",
    day: "1969-12-31",
    span: 1_500_000_000n,
    bytes: Uint8Array.of(1, 255),
    lookup: new Map([[1, [{ d: null }]]]),
    gone: null,
  };
  const literal =
    spark.sql(`SELECT timestamp_micros(1) AS time, -0.050 AS money, DATE '1969-12-31' AS day, INTERVAL '1.5' SECOND AS span,
    X'01FF' AS bytes, map(1, array(named_struct('d', double(NULL)))) AS lookup, cast(NULL AS struct<a: int>) AS gone`);
  expect(await literal.toArray()).toEqual([row]);
  const schema = (await literal.schema()).map(({ name, type }) => `${name} ${type}`).join(", ");
  expect(await spark.fromRows([row], { schema }).toArray()).toEqual([row]);
  expect(await spark.fromArrow(await literal.collect()).toArray()).toEqual([row]);
});

const CASTS = [
  [
    "double",
    [1.9, -1.9, 0, -0, 1e7, 1.5e-4, 123456.789],
    ["int", "long", "float", "string", "boolean", "decimal(12,2)", "timestamp"],
  ],
  ["float", [0.1, 3, 16777216], ["double", "string", "int"]],
  ["long", [0n, -5n, 2n ** 53n + 1n], ["double", "string", "boolean", "decimal(20,1)"]],
  ["decimal(8,3)", ["-1.555", "0.005", "-0.400"], ["int", "double", "string", "decimal(4,2)", "timestamp"]],
  ["boolean", [true, false], ["int", "double", "string"]],
  ["string", [" 12 ", "+0", "-7"], ["byte", "long", "double", "decimal(5,1)", "binary"]],
  ["string", ["1e3", "NaN", "-Infinity", ".5"], ["double", "float"]],
  ["string", ["Yes", "f", "0"], ["boolean"]],
  ["string", ["2024-03-01", "2024-03-01 23:30:00.1234567-05:00"], ["date", "timestamp", "timestamp_ntz"]],
  ["timestamp", ["1969-12-31 23:59:59.5", "2024-01-02"], ["string", "date", "long", "double"]],
  ["date", ["2024-02-29"], ["string", "timestamp"]],
];

test.each(CASTS)("cast from %s %o agrees with Spark's", async (from, values, targets) => {
  const names = targets.map((_, i) => `c${i}`);
  const rows = [...values, null].map((value, time) => [time, ...names.map(() => value)]);
  const options = { schema: `time long, ${names.map((name) => `${name} ${from}`).join(", ")}`, timeUnit: "s" };
  await spark.fromRows(rows, options).createTempView("uncast", { replace: true });
  const expected = spark.sql(
    `SELECT time, ${targets.map((to, i) => `cast(c${i} AS ${to}) AS c${i}`).join(", ")} FROM uncast`,
  );
  const actual = local()
    .fromRows(rows, options)
    .cast(Object.fromEntries(names.map((name, i) => [name, targets[i]])));
  expect(await actual.toArray()).toEqual(await expected.toArray());
});

test("a cast that fails in a worker reaches the client as it does in local()", async () => {
  const series = spark.fromRows([{ time: new Date(0), text: "1.5" }]).cast({ text: "int" });
  await expectFailure(() => series.toArray(), "INVALID_VALUE", /^cast cannot turn "1.5" in "text" into int/);
});
