// Every bucket hears the latest time of every input, and keeps it in its state. So all buckets have the same watermark,
// a batch that runs again gets it again, and a restart forgets nothing.
import { floorDivide, NANOS_PER_MILLI } from "../time/calendar.js";
import { ALL_TIME, larger, smaller } from "../time/span.js";
import type { Input } from "./inputs.js";

/** How far one live input has come. Each time only ever rises, from `ALL_TIME.begin`. */
export interface InputClock {
  /** Its own watermark. */
  readonly watermark: bigint;
  /** Of the result of an earlier step: all of its rows before this time have come. */
  readonly complete: bigint;
  /** Its rows before this time have gone to the operators, so any more of them are late. */
  readonly until: bigint;
}

export const NOT_STARTED: InputClock = { watermark: ALL_TIME.begin, complete: ALL_TIME.begin, until: ALL_TIME.begin };

/** What one partition of an input has shown in a batch. Times are decimal text. */
export interface Sighting {
  readonly latest?: string | undefined;
  /** What the earlier step reported, where it ran in the same task. */
  readonly earlierStep?: { readonly watermark: string | null; readonly finalUntil: string | null } | undefined;
}

export function withSighting(clock: InputClock, input: Input, { latest, earlierStep }: Sighting): InputClock {
  const raised = (time: bigint, to: string | null | undefined, by = 0n): bigint =>
    typeof to === "string" ? larger(time, BigInt(to) + by) : time;
  if (typeof input.clock === "object") {
    if (latest === undefined) return clock;
    const millis = floorDivide(BigInt(latest) - input.clock.lateness, NANOS_PER_MILLI);
    return { ...clock, watermark: larger(clock.watermark, millis * NANOS_PER_MILLI) };
  }
  // A step gives whole cycles in time order, so its latest row also tells how far it has come.
  const complete = raised(raised(clock.complete, latest, 1n), earlierStep?.finalUntil);
  return {
    ...clock,
    complete,
    watermark: earlierStep ? raised(clock.watermark, earlierStep.watermark) : raised(clock.watermark, latest, 1n),
  };
}

export interface Advance {
  readonly watermark: bigint;
  /** One for each input. */
  readonly clocks: readonly InputClock[];
  /** Of several live inputs, the one that is furthest behind. */
  readonly waitingFor: string | undefined;
}

export function advance(
  inputs: readonly Input[],
  clocks: readonly InputClock[],
  before: bigint,
  maxLag?: bigint,
): Advance {
  const live = inputs.filter(({ clock }) => clock);
  const marks = live.map(({ node }) => clocks[node.input]!.watermark);
  const [least, greatest] = [marks.reduce(smaller), marks.reduce(larger)];
  const watermark = [before, least, maxLag === undefined ? least : greatest - maxLag].reduce(larger);
  const untilOf = (input: Input, clock: InputClock): bigint => {
    if (input.clock !== "earlierStep") return watermark;
    // An earlier step trails its watermark by what it looks ahead. Where it is overtaken, that distance stays.
    return clock.complete + larger(0n, watermark - clock.watermark);
  };
  return {
    watermark,
    clocks: clocks.map((clock, at) => ({ ...clock, until: larger(clock.until, untilOf(inputs[at]!, clock)) })),
    waitingFor: least < greatest ? live[marks.indexOf(least)]!.name : undefined,
  };
}
