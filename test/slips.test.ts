// What a program gets wrong without an error, and the helpers for functions.
import { local, summarizers as s, toDate, toTime, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { surplusOf } from "../src/client/series/ignored.js";
import { expectFailure } from "./support/assertions.js";

const heard = [];
const session = local({ onWarning: (warning) => heard.push(warning) });
const trades = session.fromRows(
  [
    [1, "A", 10, 9, 3_000_000_000n],
    [2, "B", 20, null, 1_000_000_001n],
    [3, null, 30, NaN, 2_000_000_000n],
  ],
  { schema: "time long, symbol string, price double, bid double, sent long", timeUnit: "s" },
);
const key = "symbol";
const valuesOf = async (series, name = "x") => (await series.toArray()).map((row) => row[name]);

async function warningsOf(action) {
  heard.length = 0;
  await action();
  return heard.map(({ code, message }) => `${code} ${message}`);
}

test("skipNulls gives null where the function reads a missing value, and only there", async () => {
  const skipping = (type, compute) => valuesOf(trades.addColumns({ x: [type, compute] }, { skipNulls: true }));
  expect(await valuesOf(trades.addColumns({ x: ["double", (row) => row.price - row.bid] }))).toEqual([1, 20, NaN]);
  expect(await skipping("double", ({ price, bid }) => price - bid)).toEqual([1, null, null]);
  expect(await skipping("double", (row) => (row.price === 20 ? 0 : row.bid))).toEqual([9, 0, null]);
  expect(await skipping("string", (row) => row.symbol.toLowerCase())).toEqual(["a", "b", null]);
  await expectFailure(() => skipping("double", (row) => row.price === 20 && row.price()), "FUNCTION_FAILED");
});

test.each([
  ['addColumns\'s "x"', () => trades.addColumns({ x: ["double", (row) => row.Prcie] })],
  ['addColumns\'s "x"', () => trades.addColumns({ x: ["double", (row) => row.Prcie] }, { skipNulls: true })],
  ["keepRows's function", () => trades.keepRows((row) => row.time > 2e9 && row["Pr" + "cie"] > 1)],
  ["setTime's function", () => trades.setTime(({ time, Prcie }) => Prcie ?? time)],
  ['addColumnsForCycle\'s "x"', () => trades.addColumnsForCycle({ x: ["double", (rows) => [rows[0].Prcie]] })],
  ["where's function", () => trades.summarize(s.count().where((row) => row.Prcie > 1))],
])("%s warns of a column that is not there", async (role, build) => {
  expect(await warningsOf(() => build().toArray())).toEqual([
    `SUSPECT_FUNCTION ${role} reads "Prcie", which is no column, and gets undefined. Did you mean "price"?`,
  ]);
});

test("a row is still an ordinary object to copy, list and print", async () => {
  const shown = (row) =>
    `${JSON.stringify(Object.assign(row, { time: 0, sent: 0 }))} ${"x" in row} ${structuredClone(row).bid}`;
  const series = trades.addColumns({ x: ["string", shown] });
  expect(await warningsOf(() => series.toArray())).toEqual([]);
  expect((await series.first()).x).toBe('{"time":0,"symbol":"A","price":10,"bid":9,"sent":0} false 9');
});

test.each([
  [() => trades.summarize(["price"].map(s.mean)), /mean ignores an argument too many\. Call it as mean\(column\)/],
  [() => trades.summarize(s.sum("price", { prefx: "p" }).as("total")), /"prefx".*Did you mean \.prefix/],
  [() => trades.summarize(s.quantile("price", 0.5, 0.9)), /quantile\(column, ps\)/],
  [() => trades.summarize(s.variance("price", { column: "bid" })), /ignores the option "column"/],
  [() => trades.summarize(s.variance("price", undefined, 1)), /variance\(column, options\)/],
  [() => trades.summarize(s.ols("price ~ bid", {}, "sent")), /ols\(formula, options\)/],
  [() => trades.summarize(s.count().prefix("a", "b")), /prefix\(prefix\)/],
  [() => trades.keepRows(() => true, { key }).shift(w.inPast("1s")), /keepRows ignores .* "key"/],
  [() => trades.merge(trades.repartition(2, "symbol")), /repartition\(n\)/],
  [() => session.fromDF(trades.cast({}, true).toDF()), /cast\(types\)/],
  [() => session.fromRows([{ time: new Date(0) }], {}, "time"), /fromRows ignores/],
  [() => session.fromDF(trades.toDF(), {}, "time"), /fromDF ignores/],
  [() => trades.lag("price", 1, { n: 2 }), /lag ignores the option "n"/],
  [() => trades.addColumns({ x: "1" }, { skipNull: true }), /"skipNull"\. Did you mean "skipNulls"/],
  [() => trades.filter("price > 1", [5]), /no \? or :name/],
  [() => trades.filter("price > 1", 0), /neither a list nor an object/],
])("what a call ignores is a warning of the action (%#)", async (build, pattern) => {
  const told = [];
  expect(await warningsOf(() => build().count({ onWarning: (warning) => told.push(warning) }))).toEqual([]);
  expect(told).toEqual([{ code: "IGNORED_OPTION", message: expect.stringMatching(pattern) }]);
});

test.each([
  ["time >= '2024-01-02 09:45'", true],
  ["price > 0 AND Time BETWEEN DATE '2024-01-02' AND TIMESTAMP '2024-01-03 00:00:00Z'", true],
  ["hour(time) = 9", true],
  ["CAST(time AS date) IS NULL", true],
  ["time >= '2024-01-02 09:45:00-05:00'", false],
  ["hour(from_utc_timestamp(time, 'America/New_York')) = 9", false],
  ["symbol = '2024-01-02' AND time > timestamp_seconds(1)", false],
])("%s warns that it ignores the session's zone: %s", async (text, warns) => {
  const rows = [{ time: "2024-01-02 09:30", price: 1, symbol: "A" }];
  const told = (timeZone) =>
    warningsOf(() =>
      local({ timeZone, onWarning: (one) => heard.push(one) })
        .fromRows(rows)
        .filter(text)
        .count(),
    );
  expect(await told("America/New_York")).toEqual(warns ? [expect.stringMatching(/session's timeZone.* in UTC/)] : []);
  expect(await told("UTC")).toEqual([]);
});

test("an action and local() warn of an unknown option once, and of nothing that is right", async () => {
  expect(await warningsOf(() => trades.count({ singal: 1, label: "a", nothing: undefined }))).toEqual([
    'IGNORED_OPTION count ignores the option "singal". Did you mean "signal"?',
  ]);
  expect(await warningsOf(() => local({ onWarning: (one) => heard.push(one), timezone: "UTC" }))).toEqual([
    'IGNORED_OPTION local ignores the option "timezone". Did you mean "timeZone"?',
  ]);
  const right = trades.keepColumns("price", "bid").summarize(s.compose(s.count(), s.mean("bid", undefined)));
  expect(
    await warningsOf(() => Promise.all([right.persist("DISK_ONLY").format(1, {}), right.collect({ maxBytes: 1e6 })])),
  ).toEqual([]);
});

test("a method with a default and a private field is read rightly", () => {
  class Asker {
    #prefix = "";
    sql(text, params = []) {
      return this.#prefix + text + params;
    }
  }
  expect(surplusOf("sql", Asker.prototype.sql, ["a", []])).toEqual([]);
  expect(surplusOf("sql", Asker.prototype.sql, ["a", [], 1])).toEqual([
    "sql ignores an argument too many. Call it as sql(text, params).",
  ]);
});

const failing = (value) => {
  if (value === 20) throw new Error("no twenties");
  return true;
};
const counting = { columns: "price", returns: { n: "int" }, init: () => 0, merge: (a) => a, result: (n) => n };

test.each([
  ["addColumns, for the row", () => trades.addColumns({ x: ["boolean", (row) => failing(row.price)] })],
  ["deleteRows, for the row", () => trades.deleteRows((row) => failing(row.price))],
  [
    "addColumnsForCycle, for the rows",
    () => trades.addColumnsForCycle({ x: ["boolean", ([row]) => [failing(row.price)]] }, { key }),
  ],
  [
    "resample, for the row",
    () =>
      trades.resample(
        "1h",
        s.count().where((row) => failing(row.price)),
        { key },
      ),
  ],
  [
    "summarize, for the row",
    () =>
      trades
        .repartition(3)
        .summarize(s.defineSummarizer({ ...counting, add: (n, price) => n + failing(price) }), { key }),
  ],
  [
    "summarizeWindows, for the rows that end",
    () =>
      trades.summarizeWindows(
        w.inPast("1h"),
        s.overColumns("price", { x: "boolean" }, ([price]) => failing(price)),
        { key },
      ),
  ],
  [
    "mapSeries, for the series that starts",
    () => trades.mapSeries((table) => ({ x: [failing(table.get(0).price)] }), { key, schema: "x boolean" }),
  ],
])("a function's error names %s, with its time and key", async (place, build) => {
  const error = await expectFailure(() => build().toArray(), "FUNCTION_FAILED", /no twenties/);
  expect(error.message).toContain(`In ${place} at 1970-01-01 00:00:02 UTC, symbol = "B".`);
});

test("toDate and toTime convert one value, here and in a function", async () => {
  const timeZone = "America/New_York";
  expect([toDate(-1n), toDate(1_999_999n), toDate(null)]).toEqual([new Date(-1), new Date(1), null]);
  expect(toTime("1970-01-01 00:00:00.000000001", { timeZone })).toBe(18_000_000_000_001n);
  expect(["1970-01-01T00:00:01Z", new Date(2)].map(toTime)).toEqual([1_000_000_000n, 2_000_000n]);
  await expectFailure(() => toTime("2024-03-10 02:30", { timeZone }), "INVALID_TIME", /New_York/);
  await expectFailure(() => toTime("2024-01-01", { timezone: timeZone }), "INVALID_ARGUMENT", /timeZone/);
  await expectFailure(() => toDate(1_700_000_000_000), "INVALID_ARGUMENT", /bigint/);
  const inside = trades.addColumns({ x: ["boolean", (row) => toTime(toDate(row.sent).toISOString()) === row.sent] });
  expect(await valuesOf(inside)).toEqual([true, false, true]);
});

test("setTime takes a column, and keeps its precision", async () => {
  const timeType = async (series) => (await series.schema())[0].type;
  expect(await valuesOf(trades.setTime("sent"), "time")).toEqual([1_000_000_001n, 2_000_000_000n, 3_000_000_000n]);
  expect([await timeType(trades.setTime("sent")), await timeType(trades.setTime("time"))]).toEqual([
    "long",
    "timestamp",
  ]);
  const moved = trades.addColumns({ at: "timestamp_seconds(CAST(-price AS int) DIV 25)" }).setTime("at");
  expect([await timeType(moved), await valuesOf(moved.keepColumns("price"), "price")]).toEqual([
    "timestamp",
    [30, 10, 20],
  ]);
  await expectFailure(
    () => trades.addColumns({ at: "nullif(sent, 2000000000)" }).setTime("at").count(),
    "INVALID_TIME",
    /null.*00:00:03/,
  );
  await expectFailure(() => trades.setTime("snet").count(), "UNKNOWN_COLUMN", /"sent"/);
});
