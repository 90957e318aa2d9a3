import fc from "fast-check";
import { nanoseconds, positiveTicks, ticks, type TimeScale } from "../choices.js";
import { call, durationText, inRanges } from "../code.js";
import type { Row, SlowSeries } from "../slow-series.js";
import { slowOperator } from "./operator.js";

export const clockChoice = fc.record({
  frequency: positiveTicks,
  offset: ticks,
  begin: fc.constantFrom(0, -10, 30),
  end: fc.constantFrom(99, 120, 60),
  endInclusive: fc.boolean(),
});

export function slowClock(
  { endInclusive, ...chosen }: typeof clockChoice extends fc.Arbitrary<infer Choice> ? Choice : never,
  scale: TimeScale,
): SlowSeries | undefined {
  if (scale.atLimit) return undefined;
  const [frequency, offset] = [nanoseconds(chosen.frequency, scale), nanoseconds(chosen.offset, scale)];
  const [begin, end] = [scale.origin + nanoseconds(chosen.begin, scale), scale.origin + nanoseconds(chosen.end, scale)];
  const first = begin + (offset % frequency);
  // That is an error, even where the end is included.
  if (first >= end) return undefined;
  const rows: Row[] = [];
  for (let time = first; endInclusive ? time <= end : time < end; time += frequency) rows.push({ time });
  const options = { frequency: durationText(frequency), offset: durationText(offset), begin, end, endInclusive };
  return { code: inRanges(call("session", "clock", options)), columns: [], rows };
}

/** The chain goes on from the clock, and later steps can join the earlier series to it. */
export const clock = slowOperator({
  effect: "other",
  choices: clockChoice,
  apply: (chosen, { scale }) => slowClock(chosen, scale),
});
