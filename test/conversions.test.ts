// An error about a column's type names a conversion. Each test makes the calls that the message shows.
import { local, summarizers as s } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";

const session = local();
const seriesOf = (type, x) => session.fromRows([[0, x]], { schema: `time long, x ${type}`, timeUnit: "s" });

/** Makes the message's calls, with `compute` for the function that it leaves to the user. */
function cured(series, { message }, compute) {
  const calls = [...message.matchAll(/(cast|addColumns)\(\{ "x": \[?"([^"]+)"/g)];
  expect(calls).not.toEqual([]);
  return calls.reduce(
    (input, [, call, type]) => (call === "cast" ? input.cast({ x: type }) : input.addColumns({ x: [type, compute] })),
    series,
  );
}

test.each([
  ["string", "1.5", 1.5],
  ["boolean", true, 1],
  ["date", "1970-01-02", 86_400],
  ["timestamp", 2_500_000_000n, 2.5],
  ["timestamp_ntz", 2_500_000_000n, 2.5],
  ["interval day to second", 5000n, 5000],
  ["array<int>", [7], 7],
])("the mean of a %s", async (type, value, expected) => {
  const meanOf = (series) => series.summarize(s.mean("x")).first();
  const error = await expectFailure(() => meanOf(seriesOf(type, value)), "TYPE_MISMATCH");
  expect((await meanOf(cured(seriesOf(type, value), error, (row) => Number(row.x)))).x_mean).toBe(expected);
});

test.each([
  ["string", "1", "int", 1],
  ["date", "1970-01-01", "timestamp", 0n],
  ["int", 19700102, "date", "1970-01-02"],
  ["binary", Uint8Array.of(97), "string", "a"],
])("a %s key joined to another type", async (leftType, leftKey, rightType, rightKey) => {
  const [left, right] = [seriesOf(leftType, leftKey), seriesOf(rightType, rightKey)];
  const join = (other) => left.asofJoin(other, { key: "x", rightTime: "at" }).first();
  const error = await expectFailure(() => join(right), "TYPE_MISMATCH", "the right side");
  expect((await join(cured(right, error, (row) => Number(row.x.replaceAll("-", ""))))).at).toBe(0n);
});

test("a cast that there is none of", async () => {
  const series = seriesOf("date", "1970-01-02");
  const error = await expectFailure(() => series.cast({ x: "double" }).first(), "TYPE_MISMATCH");
  expect((await cured(series, error, (row) => Date.parse(row.x)).first()).x).toBe(86_400_000);
});
