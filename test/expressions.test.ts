// SQL text in local(). integration/expressions.test.ts holds the evaluator to Spark's; the values here are Spark's too.
import { readFileSync } from "node:fs";
import { local, needsSpark, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { earlyFilters, rowsThatMayPass } from "../src/client/backend/early-filters.js";
import { fuse } from "../src/client/backend/nodes.js";
import { describeQuery } from "../src/client/local/run-query.js";
import { FUNCTIONS } from "../src/engine/expressions/functions.js";
import { parseFields } from "../src/engine/types/ddl.js";
import { buildColumns } from "../src/engine/values/build-column.js";
import { expectFailure } from "./support/assertions.js";

const session = local();
const ROWS = [
  [1, "A", 10.5, 3, "2.50"],
  [2, "B", NaN, 0, "0.05"],
  [3, null, null, null, null],
  [4, "A", -2.675, 2 ** 31 - 1, "-1.25"],
];
const SCHEMA = "time long, symbol string, price double, size int, fee decimal(10,2)";
const trades = session.fromRows(ROWS, { schema: SCHEMA, timeUnit: "s" });
const inNanoseconds = session.fromRows(ROWS, { schema: SCHEMA, timeUnit: "ns" });

const valuesOf = async (series, name = "x") => (await series.toArray()).map((row) => row[name]);
const secondsOf = async (series) => (await valuesOf(series, "time")).map((time) => Number(time / 1_000_000_000n));

test.each([
  ["Price * 0.5", "double", [5.25, NaN, null, -1.3375]],
  ["size * 0.5", "decimal(12,1)", ["1.5", "0.0", null, "1073741823.5"]],
  ["fee / 3", "decimal(14,6)", ["0.833333", "0.016667", null, "-0.416667"]],
  ["size / 2", "double", [1.5, 0, null, 1073741823.5]],
  ["size + 9007199254740990", "long", [9007199254740993n, 9007199254740990n, null, 9007201402224637n]],
  ["round(price, 2)", "double", [10.5, NaN, null, -2.68]],
  ["price > 1e308", "boolean", [false, true, null, false]],
  ["size NOT IN (3, NULL)", "boolean", [false, null, null, null]],
  ["size = 0 OR 6 / size = 2", "boolean", [true, true, null, false]],
  ["CASE WHEN size BETWEEN 1 AND 5 THEN 6 DIV size ELSE -1 END", "long", [2n, -1n, -1n, -1n]],
  ["coalesce(lower(symbol) || size, 'none')", "string", ["a3", "b0", "none", "a2147483647"]],
  ["second(time + INTERVAL 58 SECONDS)", "int", [59, 0, 1, 2]],
  ["time - TIMESTAMP '1970-01-01 00:00:02'", "interval day to second", [-1n, 0n, 1n, 2n].map((n) => n * 10n ** 9n)],
])("%s", async (text, type, values) => {
  const series = trades.addColumns({ x: text });
  expect((await series.schema()).at(-1).type).toBe(type);
  expect(await valuesOf(series)).toEqual(values);
});

test("every column sees the original row, and one that nothing reads cannot fail", async () => {
  const added = trades.addColumns({ size: "size - 1", x: "size", y: ["int", (row) => row.size], bad: "1 / size" });
  expect(await trades.addColumns({ x: "-size", bad: "1 / size" }).keepColumns("x").first()).toMatchObject({ x: -3 });
  expect((await added.schema()).map(({ name }) => name)).toEqual("time symbol price size fee x y bad".split(" "));
  expect(await added.filter("time < '1970-01-01 00:00:02'").toArray()).toMatchObject([{ size: 2, x: 3, y: 3 }]);
});

test("an overflow and a division by zero are errors that name the part and the row", async () => {
  const failure = (text, ...patterns) =>
    expectFailure(() => trades.addColumns({ x: text }).toArray(), "SPARK_ERROR", ...patterns);
  expect(
    (await failure("1 + price / size", /"price \/ size" in addColumns's "x"/, /00:00:02/, /try_divide/)).errorClass,
  ).toBe("DIVIDE_BY_ZERO");
  expect((await failure("size + 1", /00:00:04/)).errorClass).toBe("ARITHMETIC_OVERFLOW");
  await failure("CAST(symbol AS int)", /"A"/, /try_cast/);
});

test("a filter guards the expressions before it, and the other parts of its own condition", async () => {
  const ratios = trades.addColumns({ x: "6 / size" });
  expect(await secondsOf(ratios.renameColumns({ size: "n" }).filter("n <> 0 AND x > 1"))).toEqual([1]);
  expect(await secondsOf(trades.filter("6 / size > 1 AND size <> 0"))).toEqual([1]);
  // The other side of the merge needs every row.
  await expectFailure(() => ratios.filter("size <> 0").merge(ratios).toArray(), "SPARK_ERROR", /by zero/);
});

test.each([
  ["hypot(price, 1) > 2", "NEEDS_SPARK", /function hypot/],
  ["symbol RLIKE 'A'", "NEEDS_SPARK", /operator RLIKE/],
  ["size IN (SELECT 1)", "NEEDS_SPARK", /SELECT 1/],
  ["price >", "NEEDS_SPARK", /unfinished/],
  ["symbol = '${x}'", "NEEDS_SPARK", /\$\{x\}/],
  ["price + TRUE > 1", "NEEDS_SPARK", /"price \+ TRUE".*double and boolean/],
  ["time > 'yesterday'", "NEEDS_SPARK", /"yesterday"/],
  [`${"(".repeat(5000)}TRUE${")".repeat(5000)}`, "NEEDS_SPARK", /The SQL at/],
  [`size${" + 1".repeat(5000)} > 0`, "NEEDS_SPARK", /levels/],
  [`${"nullif(".repeat(60)}size${", 1)".repeat(60)} > 0`, "NEEDS_SPARK", /steps/],
  [`${"CASE ".repeat(40)}size${" WHEN 1 THEN 1 WHEN 2 THEN 2 END".repeat(40)} > 0`, "NEEDS_SPARK", /steps/],
  ["prise > 1", "UNKNOWN_COLUMN", /"prise".*"price"/],
  ["size", "TYPE_MISMATCH", /int/],
  ["size > ?", "INVALID_ARGUMENT", /parameter 1 has no value/],
])("what cannot be evaluated is an error that names the part (%#)", async (text, code, pattern) => {
  await expectFailure(() => trades.filter(text).schema(), code, pattern);
});

test("needsSpark tells without a session", () => {
  expect(needsSpark("symbol IN ('select') AND hour(time) < 16")).toBeUndefined();
  expect(needsSpark("1 < size & 1")).toBe('The operator &, in "size & 1"');
});

test("parameters are values, copied at the call", async () => {
  const symbols = ["A", "' OR TRUE --"];
  const chosen = trades.filter("symbol IN (:symbols) AND ':no' <> '?' -- :no ?", { symbols, unused: 1 });
  symbols.push("B");
  expect(await secondsOf(chosen)).toEqual([1, 4]);
  expect(await secondsOf(trades.filter("array_contains(?, symbol) OR size <=> ?", [[], null]))).toEqual([3]);
  for (const options of [[2], { params: [2] }])
    expect(await valuesOf(trades.addColumns({ x: "? * 2" }, options))).toContain(4);
  for (const options of [{ k: 2n }, { params: { k: 2n }, skipNulls: true }])
    expect(await valuesOf(trades.addColumns({ x: ":k * 2" }, options))).toContain(4n);
  await expectFailure(() => trades.filter("size > :lest", { least: 1 }), "INVALID_ARGUMENT", /Did you mean "least"/);
  await expectFailure(() => trades.filter("size > ?", [{}]), "INVALID_ARGUMENT", /parameter 1 is \{\}/);
});

test("a Date is a time, whichever type time has", async () => {
  const fine = trades.setTime((row) => row.time + 1n);
  const [two, end] = [new Date(2000), new Date("9999-01-01")];
  expect(await secondsOf(trades.filter("time > ? AND time < ?", [two, end]))).toEqual([3, 4]);
  expect(await secondsOf(fine.filter("time > ? AND time < ?", [two, end]))).toEqual([2, 3, 4]);
  expect(await secondsOf(fine.filter("time < :t - INTERVAL 1 SECOND", { t: new Date(4000) }))).toEqual([1, 2]);
  expect(await secondsOf(fine.filter("flint_timestamp(time) = ?", [two]))).toEqual([2]);
  expect(await secondsOf(trades.filter("time = ?", [3_000_000_000n]))).toEqual([3]);
  expect(await valuesOf(fine.addColumns({ x: "time - ?" }, [two]))).toContain(1n);
  await expectFailure(() => trades.filter("unix_millis(time) > ?", [two]).count(), "NEEDS_SPARK", /long and timestamp/);
  for (const text of ["hour(time) = 0", "time > TIMESTAMP '1970-01-01'", "CAST(time AS timestamp) IS NULL"])
    await expectFailure(() => inNanoseconds.filter(text).count(), "TYPE_MISMATCH", /flint_timestamp/);
});

test("the text of a date compares with a time of nanoseconds, as with a timestamp", async () => {
  const fine = trades.setTime((row) => row.time + 1n);
  expect(await secondsOf(fine.filter("time > '1970-01-01 00:00:02'"))).toEqual([2, 3, 4]);
  expect(await secondsOf(fine.filter("time BETWEEN '1970-01-01' AND ?", ["1970-01-01T01:00:03+01:00"]))).toEqual([
    1, 2,
  ]);
  await expectFailure(() => fine.filter("time = '1970-01-01 00:00:02.000000001'").count(), "SPARK_ERROR");
});

function queryOf(series) {
  const { plan, inputs } = fuse(series.node, () => false);
  return { plan, schemas: inputs.map(({ schema }) => schema) };
}

test("a filter tells the tables which times and rows it needs", () => {
  const key = "symbol";
  const quotes = session.fromRows([], { schema: "time long, bid double, symbol string", timeUnit: "s" });
  const joined = trades.asofJoin(quotes, { key, tolerance: "5s" }).renameColumns({ symbol: "name" });
  const condition = "name = ? AND size > 1 AND bid > 0 AND 1 / size > 0 AND to_date(time) = '1970-01-02'";
  const query = queryOf(joined.filter(condition, ["A"]).summarizeWindows(w.inPast("1h"), s.count()));
  expect(describeQuery(query).times).toEqual([
    ["86400", "172799"],
    ["86395", "172799"],
  ]);
  const { conditions } = earlyFilters(query);
  expect(conditions.map((ofTable) => ofTable.map(({ text }) => text))).toEqual([
    ["`symbol` = ?", "`size` > 1"],
    ["`symbol` = ?"],
  ]);
  const folders = parseFields("symbol string");
  const files = { length: 3, columns: buildColumns([{ symbol: "B" }, { symbol: "A" }, {}], folders, String) };
  expect([...rowsThatMayPass(conditions[0], folders, files)]).toEqual([1]);
});

test("the manual lists every function", () => {
  const page = readFileSync(new URL("../docs/expressions.md", import.meta.url), "utf8");
  expect([...FUNCTIONS.keys()].filter((name) => /^[a-z]/.test(name) && !page.includes(`\`${name}\``))).toEqual([]);
});
