// Times without a zone, near the changes of a zone's clocks. The reading of one row at a time gives the answers.
import fc from "fast-check";
import { expect, test } from "vitest";
import { fixedColumn, viewOf } from "../src/engine/columns/column.js";
import { Zone } from "../src/engine/time/zone.js";
import { clockReadings } from "../src/engine/values/stored-times.js";
import { holds } from "./support/seeded.js";

const micros = (text) => BigInt(Date.parse(text)) * 1000n;
const CHANGES = [
  ["America/New_York", "2024-03-10T07:00Z"],
  ["America/New_York", "2024-11-03T06:00Z"],
  ["Australia/Lord_Howe", "2024-04-06T15:00Z"],
  ["Pacific/Apia", "2011-12-30T10:00Z"],
  ["Europe/London", "1969-07-01T00:00Z"],
];
const QUARTER_HOUR = 900_000_000n;
const near = (quarters) =>
  fc
    .tuple(fc.integer({ min: -quarters, max: quarters }), fc.constantFrom(0n, 0n, 1n, -1n, 500_000n, -500_000n))
    .map(([count, rest]) => BigInt(count) * QUARTER_HOUR + rest);

test("a reading is from a time on exactly if its own time is", async () => {
  await holds(
    fc.property(fc.constantFrom(...CHANGES), near(8), near(60), ([name, at], bound, reading) => {
      const stored = clockReadings(1000n, new Zone(name));
      const time = (micros(at) + bound) * 1000n;
      const first = stored.firstFrom(time);
      for (const wall of [micros(at) + reading, first, first - 1n])
        expect(stored.timeOf(wall) >= time).toBe(wall >= first);
    }),
    500,
  );
});

test.each([
  ["2024-01-15T09:30Z", "2024-01-15T14:30Z"],
  ["2024-03-10T02:30Z", "2024-03-10T07:00Z"],
  ["2024-11-03T01:30Z", "2024-11-03T05:30Z"],
  ["2024-11-03T02:00Z", "2024-11-03T07:00Z"],
])("%s on New York's clock is %s", (wall, instant) => {
  expect(clockReadings(1000n, new Zone("America/New_York")).timeOf(micros(wall))).toBe(micros(instant) * 1000n);
});

test("a column is converted at once only where the offset is steady", () => {
  const stored = clockReadings(1000n, new Zone("America/New_York"));
  const convert = (...walls) => stored.convert(fixedColumn(BigInt64Array.from(walls, micros)));
  expect([...viewOf(convert("2024-07-01T09:30Z", "2024-06-01T00:00Z"), BigInt64Array)]).toEqual(
    ["2024-07-01T13:30Z", "2024-06-01T04:00Z"].map((instant) => micros(instant) * 1000n),
  );
  expect(convert("2024-11-03T01:30Z")).toBeUndefined();
  expect(convert("2024-01-01T00:00Z", "2024-12-31T00:00Z")).toBeUndefined();
});
