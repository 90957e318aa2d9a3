import { buildColumn } from "../values/build-column.js";
import { fixedColumn } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { quote } from "../errors.js";
import { userFunction } from "../parameters/functions.js";
import { defineOperator, type Operator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { parseSignedDuration } from "../time/duration.js";
import { randomAt } from "../time/random.js";
import { checkedExtent, intersect, span, type Span, widthOf } from "../time/span.js";
import { timesOf } from "../columns/times.js";
import { field } from "../types/data-type.js";
import { timeField, withoutClash } from "../types/schema.js";
import { checkRowCount, maxRows } from "./generated-rows.js";

const CLOCK = {
  frequency: p.positiveDuration,
  begin: p.text,
  end: p.text,
  offset: p.withDefault((value, role) => parseSignedDuration(p.text(value, role), role), "0s"),
  timeZone: p.timeZone,
  endInclusive: p.withDefault(p.flag, true),
  maxRows,
};

const seed = p.wholeNumber(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);

/** A random clock starts afresh after this many times its frequency, so that any span can be made on its own. */
const BLOCK_STEPS = 1024n;

export const clock = defineOperator("clock", CLOCK, (args) => ticking("clock", args, undefined));

export const randomClock = defineOperator("randomClock", { ...CLOCK, seed }, (args) =>
  ticking("randomClock", args, args.seed),
);

function ticking(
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

const GENERATOR = {
  ...CLOCK,
  seed,
  uniform: p.withDefault(p.flag, true),
  ids: p.withDefault(p.listOf(p.wholeNumber(-(2 ** 31))), [1]),
  ratioOfCycleSize: p.withDefault(p.numberIn(0, 1), 1),
  columns: p.withDefault(p.byColumn(userFunction), {}),
};

/** Flint's generator of test series: at each tick, some of the ids in a random order, with a double from each function. */
export const generate = defineOperator("generate", GENERATOR, (args) => {
  const size = Math.max(1, Math.ceil(args.ids.length * args.ratioOfCycleSize));
  const ticks = ticking("generate", args, args.uniform ? undefined : args.seed, size);
  const functions = [...args.columns];
  const schema = [...ticks.schema, field("id", "integer"), ...functions.map(([name]) => field(name, "double"))];
  const cycles: Operator = {
    schema: withoutClash(schema, "generate", "Choose other names."),
    reads: () => [[]],
    run([rows]) {
      const [times, ids, values] = [[] as bigint[], [] as number[], functions.map((): unknown[] => [])];
      for (const time of timesOf(rows!)) {
        const random = randomAt(args.seed + 1, time);
        const unused = [...args.ids];
        for (let k = 0; k < size; k++) {
          const pick = k + Math.floor(random() * (unused.length - k));
          const id = unused[pick]!;
          unused[pick] = unused[k]!;
          times.push(time);
          ids.push(id);
          functions.forEach(([, valueOf], index) => values[index]!.push(valueOf(time, id, random)));
        }
      }
      const made = functions.map(([name], index) =>
        buildColumn(values[index]!, "double", `generate's column ${quote(name)}`),
      );
      return tableOf([fixedColumn(BigInt64Array.from(times)), fixedColumn(Int32Array.from(ids)), ...made]);
    },
  };
  return [ticks, cycles];
});
