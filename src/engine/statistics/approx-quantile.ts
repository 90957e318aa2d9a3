// A histogram whose buckets grow with their values, as in Masson, Rim and Lee, "DDSketch" (2019). Here a value's bucket
// is that value rounded to a few significant bits, so no logarithm is taken, and small whole numbers stay exact.
import { defineAggregate, type StateCodec } from "../aggregation/aggregate.js";
import { NUMBERS, numericPart } from "../aggregation/numeric-input.js";
import { damagedState, storedList, storedMember, storedNumber } from "../aggregation/stored-members.js";
import { TallyStates } from "../aggregation/tally-states.js";
import { type Column, fixedColumn, listColumn, type ListColumn, viewOf } from "../columns/column.js";
import { doubleColumn } from "../columns/numbers.js";
import * as p from "../parameters/parameters.js";
import { arrayOf, field } from "../types/data-type.js";
import { buildColumn } from "../values/build-column.js";
import { javaText } from "../values/cast.js";
import { valueReader } from "../values/read-values.js";

const BITS_OF_DOUBLE = 53;
/** Extreme values are rounded at another scale, where nothing overflows or underflows. */
const [TINY, HUGE, SCALE] = [2 ** -900, 2 ** 900, 2 ** 100];

/** Each value rounded to the fewest bits that keep it within a relative error. */
function bucketsOf(values: Float64Array, error: number): Float64Array {
  let bits = 2;
  while (2 ** -bits > error) bits++;
  const splitter = 2 ** (BITS_OF_DOUBLE - bits) + 1;
  return values.map((value) => {
    const size = Math.abs(value);
    // Adding 0 turns -0 into 0.
    if (size === 0 || !Number.isFinite(size)) return value + 0;
    const scale = size < TINY ? SCALE : size > HUGE ? 1 / SCALE : 1;
    // Veltkamp's split, whose high half is the value rounded to the nearest.
    const wide = splitter * (size * scale);
    return Math.sign(value) * Math.min((wide - (wide - size * scale)) / scale, Number.MAX_VALUE);
  });
}

const DOUBLES = arrayOf("double");

/** A state travels as a list of doubles: each bucket, and then its count. */
class HistogramStates extends TallyStates {
  private readonly outputs: Float64Array[];

  constructor(
    buckets: Float64Array,
    outputs: number,
    private readonly probabilities: readonly number[],
  ) {
    super(buckets);
    this.outputs = probabilities.map(() => new Float64Array(outputs).fill(NaN));
  }

  emit(slot: number, output: number): void {
    const { tallies, probabilities, outputs } = this;
    const count = tallies.total(slot);
    if (count === 0) return;
    for (let k = 0; k < outputs.length; k++)
      outputs[k]![output] = tallies.keyAt(slot, Math.floor(probabilities[k]! * (count - 1)));
  }

  results(): Column[] {
    return this.outputs.map(doubleColumn);
  }

  save(slots: Int32Array): Column {
    const offsets = this.listOffsets(slots, 2);
    const items = new Float64Array(offsets[slots.length]!);
    let at = 0;
    for (const slot of slots) {
      this.tallies.forEach(slot, (bucket, count) => {
        items[at++] = bucket;
        items[at++] = count;
      });
    }
    return listColumn(offsets, fixedColumn(items));
  }

  load(slot: number, saved: Column, row: number): void {
    const { offsets, items } = saved as ListColumn;
    const doubles = viewOf(items, Float64Array);
    this.clear(slot);
    for (let at = offsets[row]!; at < offsets[row + 1]!; at += 2)
      this.tallies.change(slot, doubles[at]!, doubles[at + 1]!);
  }

  codec(): StateCodec {
    return {
      toStored(saved) {
        const read = valueReader(saved, DOUBLES);
        return Array.from({ length: saved.length }, (_, row) => {
          const items = read(row) as number[];
          return { values: items.filter((_, at) => at % 2 === 0), counts: items.filter((_, at) => at % 2 === 1) };
        });
      },
      fromStored(states) {
        const lists = states.map((state) => {
          const values = storedList(storedMember(state, "values"));
          const counts = storedList(storedMember(state, "counts"), values.length);
          if (values.includes(NaN) || !counts.every((count) => Number.isInteger(count) && (count as number) > 0))
            damagedState();
          return values.flatMap((value, at) => [storedNumber(value), counts[at]]);
        });
        return buildColumn(lists, DOUBLES, "A state to resume");
      },
    };
  }
}

export const approxQuantile = defineAggregate(
  {
    name: "approxQuantile",
    description:
      "Quantiles of any number of rows, each within a relative error of the value at rank ⌊p(n − 1)⌋. They are named " +
      "as `quantile`'s are: `<column>_0.5approxQuantile`.",
    parameters: {
      column: NUMBERS,
      ps: p.required(p.listOf(p.numberIn(0, 1)), "The probabilities, each from 0 to 1."),
      error: p.withDefault(
        p.numberIn(1e-12, 1),
        0.01,
        "The greatest relative error. Half the error is twice the state.",
      ),
    },
  },
  ({ column, ps, error }, input) => ({
    fields: ps.map((probability) => field(`${column}_${javaText(probability)}approxQuantile`, "double")),
    parts: [
      numericPart(
        input,
        [column],
        "approxQuantile",
        ([values], outputs) => new HistogramStates(bucketsOf(values!.doubles(), error), outputs, ps),
      ),
    ],
  }),
);
