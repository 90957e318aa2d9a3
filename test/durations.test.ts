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
