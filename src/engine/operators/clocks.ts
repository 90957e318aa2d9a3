import { fixedColumn } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { defineOperator, type Operator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { parseSignedDuration } from "../time/duration.js";
import { randomAt } from "../time/random.js";
import { checkedExtent, intersect, span, type Span, widthOf } from "../time/span.js";
import { timeField } from "../types/schema.js";
import { checkRowCount, maxRows } from "./generated-rows.js";

export const CLOCK = {
  frequency: p.positiveDuration,
  begin: p.text,
  end: p.text,
  offset: p.withDefault((value, role) => parseSignedDuration(p.text(value, role), role), "0s"),
  timeZone: p.timeZone,
  endInclusive: p.withDefault(p.flag, true),
  maxRows,
};

export const seed = p.wholeNumber(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);

/** A random clock starts afresh after this many times its frequency, so that any span can be made on its own. */
const BLOCK_STEPS = 1024n;

export const clock = defineOperator("clock", CLOCK, (args) => ticking("clock", args, undefined));

export const randomClock = defineOperator("randomClock", { ...CLOCK, seed }, (args) =>
  ticking("randomClock", args, args.seed),
);

export function ticking(
  name: string,
  args: p.Parsed<typeof CLOCK>,
  randomSeed: number | undefined,
  rowsPerTick = 1,
): Operator {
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
    run: (_, own) =>
      tableOf([fixedColumn((randomSeed === undefined ? evenTicks : randomTicks)(intersect(own, extent)))]),
  };
}
