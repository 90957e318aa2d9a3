import { StateUpdater, UPDATES } from "../boundary/next-state.js";
import { copyState } from "../boundary/plain-data.js";
import { columnOfValues, type ResultCopier, resultCopier } from "../boundary/results.js";
import { buildColumn, isAbsent, ownValue } from "../values/build-column.js";
import type { BytesColumn, Column } from "../columns/column.js";
import { type Reader, valueReader } from "../values/read-values.js";
import type { Table } from "../columns/table.js";
import { quote, SparkflintError } from "../errors.js";
import { functionHost, userFunction } from "../parameters/functions.js";
import { indicesOf, inputColumn, type InputColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { familyOf, field, type Field } from "../types/data-type.js";
import { defineAggregate, type States } from "../aggregation/aggregate.js";

const returns: p.Parameter<Field[]> = {
  ...p.parameter("dataType", (value, role) => {
    const fields = [...p.byName(p.dataType).parse(value, role)].map(([name, type]) => field(name, type));
    return fields.length > 0 ? fields : p.refuse(value, role, 'names with their types, as in { spread: "double" }');
  }),
  shape: "map",
};

/** With one field a result is its value; with more, an object of them, which is kept as a list of its values. */
function resultKeeper(fields: readonly Field[]): ResultCopier {
  const keepers = fields.map(({ type }) => resultCopier(type));
  if (fields.length === 1) return keepers[0]!;
  return (result) => {
    if (isAbsent(result)) return null;
    if (p.isRecord(result) && fields.every(({ name }) => name in result))
      return fields.map(({ name }, index) => keepers[index]!(ownValue(result, name)));
    throw new SparkflintError(
      "FUNCTION_FAILED",
      `A summarizer returned ${quote(result)}. Return an object with each name in its returns.`,
    );
  };
}

function resultColumns(kept: readonly unknown[], fields: readonly Field[]): Column[] {
  return fields.map(({ name, type }, index) => {
    const values = fields.length === 1 ? kept : kept.map((result) => (result as unknown[] | null)?.[index]);
    return columnOfValues(values, type, `The summarizer's result ${quote(name)}`);
  });
}

/** Gives a new list of the values of rows [start, end), which a function may change. */
function windowReader(rows: Table, { index, type }: InputColumn): (start: number, end: number) => unknown[] {
  const read = valueReader(rows.columns[index]!, type);
  const between = (start: number, end: number): unknown[] =>
    Array.from({ length: end - start }, (_, at) => read(start + at));
  // These are objects, which overlapping windows must not share.
  if (["array", "map", "struct", "binary"].includes(familyOf(type))) return between;
  const all = between(0, rows.length);
  return (start, end) => all.slice(start, end);
}

function readersOf(rows: Table, columns: readonly InputColumn[]): Reader[] {
  return columns.map(({ index, type }) => valueReader(rows.columns[index]!, type));
}

export const overColumns = defineAggregate(
  {
    name: "overColumns",
    description: "",
    parameters: { columns: p.listOf(p.columnName), returns, function: userFunction },
  },
  (args, input) => {
    const columns = args.columns.map((name) => inputColumn(input, name, "overColumns"));
    return {
      fields: args.returns,
      parts: [
        {
          reads: indicesOf(columns),
          over(rows, { starts, ends }) {
            const [windows, keep] = [columns.map((column) => windowReader(rows, column)), resultKeeper(args.returns)];
            const results = Array.from(starts, (start, i) =>
              keep(args.function(...windows.map((read) => read(start, ends[i]!)))),
            );
            return resultColumns(results, args.returns);
          },
        },
      ],
    };
  },
);

const DEFINED = {
  columns: p.listOf(p.columnName),
  returns,
  init: userFunction,
  add: userFunction,
  merge: userFunction,
  result: userFunction,
  updates: p.optional(p.oneOf(...UPDATES)),
};

class DefinedStates implements States {
  /** Undefined is the empty state. */
  private readonly states: unknown[] = [];
  private readonly outputs: unknown[];
  private readonly keep: ResultCopier;
  private readonly adder: StateUpdater;
  private readonly merger: StateUpdater;

  constructor(
    private readonly definition: p.Parsed<typeof DEFINED>,
    private readonly readers: readonly Reader[],
    outputs: number,
  ) {
    this.outputs = new Array<unknown>(outputs).fill(null);
    this.keep = resultKeeper(definition.returns);
    const { add, merge, init, updates } = definition;
    this.adder = new StateUpdater(add, init, updates, "defineSummarizer's add");
    this.merger = new StateUpdater(merge, init, updates, "defineSummarizer's merge");
  }

  reserve(count: number): void {
    while (this.states.length < count) this.states.push(undefined);
  }

  clear(slot: number): void {
    this.states[slot] = undefined;
  }

  add(slot: number, row: number): void {
    const values = this.readers.map((read) => read(row));
    if (values.some((value) => value === null || Number.isNaN(value))) return;
    this.states[slot] = this.adder.next(this.stateIn(slot), values);
  }

  merge(target: number, earlier: number, later: number): void {
    const [a, b] = [earlier, later].map((slot) => (slot === target ? this.states[slot] : copyState(this.states[slot])));
    this.states[target] = a === undefined ? b : b === undefined ? a : this.merger.next(a, [b]);
  }

  emit(slot: number, output: number): void {
    // A running state lives on, and the result may be a part of it.
    this.outputs[output] = this.keep(this.definition.result(copyState(this.stateIn(slot))));
  }

  /** `init` may hand out one object again and again. */
  private stateIn(slot: number): unknown {
    return this.states[slot] === undefined ? copyState(this.definition.init()) : this.states[slot];
  }

  results(): Column[] {
    this.adder.warnOfDropped();
    return resultColumns(this.outputs, this.definition.returns);
  }

  save(slots: Int32Array): Column {
    this.adder.warnOfDropped();
    return buildColumn(
      Array.from(slots, (slot) => functionHost().serialize(copyState(this.states[slot]))),
      "binary",
      "A state",
    );
  }

  load(slot: number, saved: Column, row: number): void {
    const { bytes, offsets } = saved as BytesColumn;
    // A copy, as typed arrays in the state would be views of it.
    this.states[slot] = functionHost().deserialize(bytes.slice(offsets[row], offsets[row + 1]));
  }
}

const DEFINE_SUMMARIZER_DECLARATION = { name: "defineSummarizer", description: "", parameters: DEFINED };

export const defined = defineAggregate(DEFINE_SUMMARIZER_DECLARATION, (args, input) => {
  const columns = args.columns.map((name) => inputColumn(input, name, "defineSummarizer"));
  return {
    fields: args.returns,
    parts: [
      {
        reads: indicesOf(columns),
        open: (rows, outputs) => new DefinedStates(args, readersOf(rows, columns), outputs),
      },
    ],
  };
});
