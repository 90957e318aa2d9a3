import { listColumn, structColumn } from "../columns/column.js";
import { concatColumns } from "../columns/concat.js";
import { rowReader } from "../values/read-values.js";
import { type Table, takeRows } from "../columns/table.js";
import { selectionVector, takeColumn } from "../columns/take.js";
import { SparkflintError } from "../errors.js";
import { arrayOf, field, structOf, typeText } from "../types/data-type.js";
import { withNanosecondTime, type Schema, withoutClash } from "../types/schema.js";
import { composed, finishResults, type Part, type States, type Aggregate } from "../aggregation/aggregate.js";

export const PREFIX_CURE = 'Set the results apart with .prefix("name") on a summarizer.';

export function prefixed(summarizer: Aggregate, prefix: string): Aggregate {
  return {
    ...summarizer,
    fields: summarizer.fields.map((column) => ({ ...column, name: `${prefix}_${column.name}` })),
  };
}

/** One column, `stack`: an array with a struct for each member. */
export function stacked(members: readonly Aggregate[]): Aggregate {
  const shapes = [
    ...new Set(members.map(({ fields }) => typeText(structOf(withoutClash(fields, "stack", PREFIX_CURE))))),
  ];
  if (shapes.length > 1) {
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `stack needs summarizers with the same columns, but got ${shapes.join(" and ")}. Use compose.`,
    );
  }
  const all = composed(members);
  const width = members[0]!.fields.length;
  return {
    fields: [field("stack", arrayOf(structOf(members[0]!.fields)))],
    parts: all.parts,
    finish(results) {
      const columns = finishResults(all, results);
      const [length, depth] = [columns[0]!.length, members.length];
      const structs = concatColumns(
        members.map((_, k) => structColumn(length, columns.slice(k * width, (k + 1) * width))),
      );
      const interleaved = Int32Array.from(
        { length: length * depth },
        (_, at) => (at % depth) * length + Math.floor(at / depth),
      );
      return [
        listColumn(
          Int32Array.from({ length: length + 1 }, (_, row) => row * depth),
          takeColumn(structs, interleaved),
        ),
      ];
    },
  };
}

/** The summarizer over only the rows that pass. The test may look at any column. */
export function filtered(summarizer: Aggregate, input: Schema, passes: (row: unknown) => boolean): Aggregate {
  const reads = [...input.keys()];
  // All parts share the verdicts. They are reached lazily, since a row that carries a state has no values to test.
  const verdicts = new WeakMap<Table, (row: number) => boolean>();
  const testOf = (rows: Table): ((row: number) => boolean) => {
    if (!verdicts.has(rows)) {
      const [known, read] = [new Int8Array(rows.length), rowReader(rows.columns, withNanosecondTime(input))];
      verdicts.set(rows, (row) => (known[row] ||= passes(read(row)) ? 1 : -1) > 0);
    }
    return verdicts.get(rows)!;
  };
  const filterPart = (part: Part): Part => {
    if ("open" in part) return { reads, open: (rows, outputs) => skipping(part.open(rows, outputs), testOf(rows)) };
    return {
      reads,
      over(rows, { starts, ends }) {
        const test = testOf(rows);
        const flags = Uint8Array.from({ length: rows.length }, (_, row) => Number(test(row)));
        const passedBefore = new Int32Array(rows.length + 1);
        flags.forEach((flag, row) => (passedBefore[row + 1] = passedBefore[row]! + flag));
        const moved = (bounds: Int32Array): Int32Array => bounds.map((bound) => passedBefore[bound]!);
        return part.over(takeRows(rows, selectionVector(flags)), { starts: moved(starts), ends: moved(ends) });
      },
    };
  };
  return { ...summarizer, parts: summarizer.parts.map(filterPart) };
}

function skipping(states: States, passes: (row: number) => boolean): States {
  const add = states.add.bind(states);
  states.add = (slot, row) => (passes(row) ? add(slot, row) : undefined);
  return states;
}
