import { fixedColumn } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { defineOperator, type Computation } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { randomAt } from "../time/random.js";
import { checkedExtent, intersect, span, type Span, widthOf } from "../time/span.js";
import { timeField } from "../types/schema.js";
import { checkRowCount, maxRows } from "./generated-rows.js";

export const TICKS = {
  frequency: p.required(p.positiveDuration, "The time between ticks, or on a random clock the longest."),
  begin: p.required(p.instant, "The time of the first tick."),
  end: p.required(p.instant, "The time at which the ticks stop."),
  offset: p.withDefault(p.signedDuration, "0s", "Moves the first tick from `begin`, modulo the frequency."),
  timeZone: { ...p.timeZone, doc: "The zone of `begin` and `end`." },
  endInclusive: p.withDefault(p.flag, true, "Whether a tick may lie at `end`."),
  maxRows: { ...maxRows, doc: "The most rows that it may have." },
};

export const seed = p.required(
  p.wholeNumber(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
  "The same seed gives the same rows.",
);

/** A random clock starts afresh after this many times its frequency, so that any span can be made on its own. */
const BLOCK_STEPS = 1024n;

const CLOCK = {
  name: "clock",
  description: "A series of only `time`, with a tick at each step from begin to end.",
  inputs: [],
  parameters: TICKS,
};

export const clock = defineOperator(CLOCK, (args) => ticking("clock", args, undefined));

const RANDOM_CLOCK = {
  name: "randomClock",
  description: "A series of only `time`, with random steps of up to the frequency.",
  inputs: [],
  parameters: { ...TICKS, seed: { ...seed, doc: `${seed.doc} In TypeScript it may be left to the current time.` } },
};

export const randomClock = defineOperator(RANDOM_CLOCK, (args) => ticking("randomClock", args, args.seed));

export function ticking(
  name: string,
  args: p.Parsed<typeof TICKS>,
  randomSeed: number | undefined,
  rowsPerTick = 1,
): Computation {
  const { frequency: step } = args;
  const { begin, end } = p.spanBetween(args, name);
  const first = begin + (args.offset % step);
  if (first >= end)
    throw p.invalid(`${name}'s first tick does not lie before its end. Move end later, or shorten offset.`);
  const extent = checkedExtent(span(first, args.endInclusive ? end + 1n : end), name);
  const grain = first % 1000n === 0n && step % 1000n === 0n ? 1000n : 1n;
  const ticks = ((widthOf(extent) + step - 1n) / step) * (randomSeed === undefined ? 1n : 2n);
  checkRowCount(ticks * BigInt(rowsPerTick), args.maxRows, `The ${name}`);

  function evenTicks(within: Span): BigInt64Array {
    const [from, to] = [within.begin, within.end].map((bound) => (bound - first + step - 1n) / step) as [
      bigint,
      bigint,
    ];
    const times = new BigInt64Array(Number(to - from));
    for (let row = 0; row < times.length; row++) times[row] = row === 0 ? first + from * step : times[row - 1]! + step;
    return times;
  }

  function randomTicks(within: Span): BigInt64Array {
    const times: bigint[] = [];
    const length = BLOCK_STEPS * step;
    for (let start = within.begin - ((within.begin - first) % length); start < within.end; start += length) {
      const random = randomAt(randomSeed!, start);
      for (
        let time = start;
        time < start + length && time < within.end;
        time += grain * BigInt(1 + Math.floor(random() * Number(step / grain)))
      ) {
        if (time >= within.begin) times.push(time);
      }
    }
    return BigInt64Array.from(times);
  }

  return {
    schema: [timeField(grain === 1n)],
    reads: () => [],
    extent: () => extent,
    generated: () => Number(ticks) * rowsPerTick,
    run: (_, served) =>
      tableOf([fixedColumn((randomSeed === undefined ? evenTicks : randomTicks)(intersect(served, extent)))]),
  };
}
