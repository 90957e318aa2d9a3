import { buildColumn } from "../values/build-column.js";
import { fixedColumn } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { quote } from "../errors.js";
import { userFunction } from "../parameters/functions.js";
import { defineOperator, type Operator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { randomAt } from "../time/random.js";
import { timesOf } from "../columns/times.js";
import { field } from "../types/data-type.js";
import { withoutClash } from "../types/schema.js";
import { seed, TICKS, ticking } from "./clocks.js";

const GENERATE = {
  name: "generate",
  description: "A random series for tests: at each tick some of the ids, with a double from each function.",
  inputs: [],
  parameters: {
    ...TICKS,
    seed,
    uniform: p.withDefault(p.flag, true, "Whether the ticks are evenly spaced. Else the clock is a random one."),
    ids: p.withDefault(p.listOf(p.wholeNumber(-(2 ** 31))), [1], "The values of the column `id`."),
    ratioOfCycleSize: p.withDefault(p.numberIn(0, 1), 1, "The share of the ids that each tick has."),
    columns: p.withDefault(
      p.byName(userFunction),
      {},
      "For each column, a function of the time, the id and a source of random numbers.",
    ),
  },
};

/** Flint's generator of test series: at each tick, some of the ids in a random order, with a double from each function. */
export const generate = defineOperator(GENERATE, (args) => {
  const size = Math.max(1, Math.ceil(args.ids.length * args.ratioOfCycleSize));
  const ticks = ticking("generate", args, args.uniform ? undefined : args.seed, size);
  const functions = [...args.columns];
  const schema = [...ticks.schema, field("id", "integer"), ...functions.map(([name]) => field(name, "double"))];
  const cycles: Operator = {
    schema: withoutClash(schema, "generate", "Choose other names."),
    isOpaque: true,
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
