import { local, summarizers as s } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";

const session = local();
const NANOS = 1_704_187_800_123_456_789n;
const schema =
  "time long, n long, at timestamp, wall timestamp_ntz, nested struct<ns:array<long>, m:map<string,timestamp>>";
const series = session.fromRows(
  [
    [-1n, null, null, null, null],
    [NANOS, 2n ** 53n, new Date(1000), "2024-01-02 09:30", { ns: [1n, null], m: new Map([["a", new Date(0)]]) }],
  ],
  { schema, timeUnit: "ns" },
);

test("times and longs take the form that is asked for, at any depth", async () => {
  const form = { times: "iso", longs: "number" };
  const expected = [
    { time: "1969-12-31T23:59:59.999999999Z", n: null, at: null, wall: null, nested: null },
    {
      time: "2024-01-02T09:30:00.123456789Z",
      n: 2 ** 53,
      at: "1970-01-01T00:00:01Z",
      wall: "2024-01-02T09:30:00",
      nested: { ns: [1, null], m: new Map([["a", "1970-01-01T00:00:00Z"]]) },
    },
  ];
  expect(await series.toArray(form)).toEqual(expected);
  const streamed = [];
  for await (const row of series.rows(form)) streamed.push(row);
  expect(streamed).toEqual(expected);
  expect((await series.first({ times: "date" })).time).toEqual(new Date(-1));
  expect((await series.toArray({ longs: "number" }))[1]).toMatchObject({ time: NANOS, at: 10n ** 9n });
});

test("a matched time is a time, so a join's rows pass JSON.stringify", async () => {
  const times = series.keepColumns();
  const rows = await times.asofJoin(times, { rightTime: "seen" }).toArray({ times: "iso", longs: "number" });
  expect(JSON.parse(JSON.stringify(rows))[1].seen).toBe("2024-01-02T09:30:00.123456789Z");
});

test("a long that a number would round, and an unknown form, are errors", async () => {
  const large = session.fromRows([{ time: new Date(0), id: 2n ** 53n + 1n }]);
  await expectFailure(() => large.toArray({ longs: "number" }), "INVALID_VALUE", /"id" holds 9007199254740993/);
  await expectFailure(() => large.first({ times: "Date" }), "INVALID_ARGUMENT", /"date"/);
});

test("fromRows takes the rows of toArray, where their unit is beyond doubt", async () => {
  const rows = await series.keepColumns("n").toArray();
  expect(await session.fromRows(rows).toArray()).toEqual(rows);
  await expectFailure(() => session.fromRows([{ time: NANOS / 1000n }]).toArray(), "TIME_UNIT_REQUIRED");
  await expectFailure(() => session.fromRows([{ time: NANOS }], { timeUnit: "us" }).toArray(), "INVALID_TIME");
});

test("a session's zone is the default of sources, clocks and operators, and an option overrides it", async () => {
  const tokyo = local({ timeZone: "Asia/Tokyo" });
  const timesOf = async (one) => (await one.toArray({ times: "iso" })).map(({ time }) => time);
  const noon = tokyo.fromRows([{ time: "2024-01-02 12:00" }]);
  expect(await timesOf(noon)).toEqual(["2024-01-02T03:00:00Z"]);
  expect(await timesOf(noon.resample("1d", s.count()))).toEqual(["2024-01-01T15:00:00Z"]);
  expect(await timesOf(noon.resample("1d", s.count(), { timeZone: "UTC" }))).toEqual(["2024-01-02T00:00:00Z"]);
  expect(await timesOf(tokyo.clock({ frequency: "1d", begin: "2024-01-02", end: "2024-01-02 12:00" }))).toEqual([
    "2024-01-01T15:00:00Z",
  ]);
  const withWall = tokyo.fromRows([["2024-01-02 12:00", "2024-01-02 01:00"]], {
    schema: "time string, wall timestamp_ntz",
  });
  expect((await withWall.format()).split("\n").slice(2)).toEqual([
    "2024-01-02 12:00:00  2024-01-02 01:00:00",
    "(times in Asia/Tokyo)",
  ]);
  await expectFailure(() => local({ timeZone: "Tokyo" }), "INVALID_ARGUMENT", /no time zone/);
});

test("a session answers ping until it is closed, and closed then resolves", async () => {
  const own = local();
  const { closed } = own;
  expect(await Promise.race([closed, own.ping()])).toBe(true);
  await own.close();
  expect([await closed, await own.ping()]).toEqual([undefined, false]);
});
