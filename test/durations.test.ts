import { local, summarizers as s } from "sparkflint";
import { expect, test } from "vitest";
import { parseDuration } from "../src/engine/time/duration.js";
import { expectFailure } from "./support/assertions.js";

const SECOND = 1_000_000_000n;

test.each([
  ["0s", 0n],
  ["1ns", 1n],
  ["2 micros", 2000n],
  ["3µs", 3000n],
  ["3us", 3000n],
  ["1e3ms", SECOND],
  ["1.5h", 5400n * SECOND],
  ["15m", 900n * SECOND],
  ["2 mins", 120n * SECOND],
  ["1hr", 3600n * SECOND],
  ["1 week", 604_800n * SECOND],
  ["1H", 3600n * SECOND],
  ["1D", 86_400n * SECOND],
  ["1W", 604_800n * SECOND],
  ["1h30m", 5400n * SECOND],
  ["PT5M", 300n * SECOND],
  ["P1DT0.000000001S", 86_400n * SECOND + 1n],
  ["0.6ns", 1n],
  ["9007199254740993ns", 9_007_199_254_740_993n],
])("%s", (text, nanos) => expect(parseDuration(text, "d")).toBe(nanos));

test.each([
  "",
  "5",
  "s",
  "5 parsecs",
  "Inf",
  "1h30",
  "1M",
  "5S",
  "1MS",
  "P",
  "PT",
  "P1M",
  "1month",
  "-1s",
  "110000d",
  "1..5s",
])("%j is refused, by name", (text) =>
  expectFailure(() => parseDuration(text, "tolerance"), "INVALID_DURATION", `tolerance is "${text}"`),
);

/** The start of the bucket that holds noon in Berlin on Wednesday 2024-07-10. */
async function bucketStart(frequency) {
  const series = local().fromRows([{ time: "2024-07-10T10:00Z" }]);
  const { time } = await series.resample(frequency, s.count(), { timeZone: "Europe/Berlin" }).first();
  return new Date(Number(time / 1_000_000n)).toISOString().slice(0, 16);
}

test.each([
  ["2024-07-09T22:00", ["1d", "1D", "1.0d", "+1 day", "1e0d", "p1d", "P1DT0S", "0.5d0.5d"]],
  ["2024-07-07T22:00", ["1w", "1W", "1.0w", "p1w", "1w0d"]],
  ["2024-07-03T22:00", ["7d", "14d", "1w7d", "P1W7D"]],
  ["2024-06-30T22:00", ["1month", "1.0mo", "p1m", "1q", "0.5y", "P0Y6M"]],
  ["2023-12-31T23:00", ["1year", "P1Y", "1.5y", "1y6mo"]],
  // Elapsed time counts from a midnight in winter.
  ["2024-07-09T23:00", ["24h", "24H", "PT24H"]],
  ["2024-07-10T10:00", ["12h", "720min", "0.5d"]],
])("a bucket starts at %s however its frequency is spelt", async (start, spellings) => {
  for (const spelling of spellings) expect(await bucketStart(spelling), spelling).toBe(start);
});

/** The examples in a message, which follow the text that was refused. */
const offersOf = ({ message }) => [...message.matchAll(/"([^"]+)"/g)].slice(1).map(([, offer]) => offer);

test.each([
  ["1M", /"1min".*"1month"/],
  ["1 Month", /"1month"/],
  ["1Q", /"1quarter"/],
  ["1Y", /"1year"/],
  ["0.5month", /whole number of months/],
  ["1month1d", /whole number of months/],
  ["-1month", /whole number of months/],
  ["100001month", /whole number of months/],
])("the frequency %s is refused with offers that work", async (text, pattern) => {
  const error = await expectFailure(() => bucketStart(text), "INVALID_DURATION", pattern);
  for (const offer of offersOf(error)) expect(await bucketStart(offer)).toMatch(/^202[34]-/);
});

test.each([
  ["1M", /"1min".*resample takes "1month"/],
  ["1Y", /no fixed length/],
  ["5 parsecs", /a number and a unit/],
])("the duration %s is refused with offers that work", async (text, pattern) => {
  const error = await expectFailure(() => parseDuration(text, "tolerance"), "INVALID_DURATION", pattern);
  for (const offer of offersOf(error).filter((one) => one !== "1month"))
    expect(parseDuration(offer, "tolerance")).toBeGreaterThan(0n);
});
