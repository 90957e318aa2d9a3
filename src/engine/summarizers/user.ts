import { blamedColumns, rowBlamer } from "../boundary/failed-row.js";
import { StateUpdater, UPDATES } from "../boundary/next-state.js";
import { copyState, isObject } from "../boundary/plain-data.js";
import { columnOfValues, type ResultCopier, resultCopier } from "../boundary/results.js";
import { buildColumn, isAbsent, ownValue } from "../values/build-column.js";
import type { BytesColumn, Column } from "../columns/column.js";
import { type Reader, valueReader } from "../values/read-values.js";
import type { Table } from "../columns/table.js";
import { quote, SparkflintError } from "../errors.js";
import { functionHost, userFunction } from "../parameters/functions.js";
import { columnIndices, inputColumn, type InputColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { familyOf, field, type Field } from "../types/data-type.js";
import { msg, option } from "../wording.js";
import { defineAggregate, type StateCodec, type States } from "../aggregation/aggregate.js";
import { storedMember } from "../aggregation/stored-members.js";
import { countingTest } from "./where.js";

const returns: p.Parameter<Field[]> = {
  ...p.parameter("dataType", (value, role) => {
    const fields = [...p.byName(p.dataType).parse(value, role)].map(([name, type]) => field(name, type));
    return fields.length > 0 ? fields : p.refuse(value, role, 'names with their types, as in { spread: "double" }');
  }),
  shape: "map",
  doc: "The names of the results, with their types.",
};

/** With one field a result is its value; with more, an object of them, which is kept as a list of its values. */
function resultsCopier(fields: readonly Field[]): ResultCopier {
  const copiers = fields.map(({ type }) => resultCopier(type));
  if (fields.length === 1) return copiers[0]!;
  return (result) => {
    if (isAbsent(result)) return null;
    if (p.isRecord(result) && fields.every(({ name }) => name in result))
      return fields.map(({ name }, index) => copiers[index]!(ownValue(result, name)));
    throw new SparkflintError(
      "FUNCTION_FAILED",
      msg`A summarizer returned ${quote(result)}. Return an object with each name in its ${option("returns")}.`,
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

function valueReaders(rows: Table, columns: readonly InputColumn[]): Reader[] {
  return columns.map(({ index, type }) => valueReader(rows.columns[index]!, type));
}

export const overColumns = defineAggregate(
  {
    name: "overColumns",
    description: "Calls a function of yours once for each group or window, with all of its values.",
    parameters: {
      columns: p.required(p.listOf(p.columnName), "The columns whose values the function gets."),
      returns,
      function: p.required(
        userFunction,
        "Takes a list for each column, missing values included, and gives the result or an object of results.",
      ),
    },
  },
  (args, input) => {
    const columns = args.columns.map((name) => inputColumn(input, name, "overColumns"));
    const blame = rowBlamer(input);
    return {
      fields: args.returns,
      parts: [
        {
          reads: [...new Set([...columnIndices(columns), ...blamedColumns(input)])],
          counts: (rows) => countingTest({ reads: columnIndices(columns) }, input, rows),
          over(rows, { starts, ends }) {
            const windows = columns.map((column) => windowReader(rows, column));
            const copyResult = resultsCopier(args.returns);
            const results = Array.from(starts, (start, i) => {
              try {
                return copyResult(args.function(...windows.map((read) => read(start, ends[i]!))));
              } catch (error) {
                throw start < ends[i]! ? blame(error, rows, ends[i]! - 1, "the rows that end") : error;
              }
            });
            return resultColumns(results, args.returns);
          },
        },
      ],
    };
  },
);

const DEFINED = {
  columns: p.required(
    p.listOf(p.columnName),
    "Their values are the further arguments of `add`. A row in which one is missing is skipped.",
  ),
  returns,
  init: p.required(userFunction, "Gives the state of no rows. States are plain data."),
  add: p.required(userFunction, "Adds a row's values to a state. It changes the state, or returns a new one."),
  merge: p.required(userFunction, "Like `add`, for the state of the rows that follow."),
  result: p.required(userFunction, "Gives a state's result or, for several results, an object of them."),
  updates: p.optional(
    p.oneOf(...UPDATES),
    "Whether `add` and `merge` change the state or return a new one. Without it, their results tell.",
  ),
  resultOnlyReads: p.internal(
    p.withDefault(p.flag, false, "Whether the text of `result` shows that it changes nothing."),
  ),
  stateName: p.optional(
    p.text,
    "Names the layout of the state, for `resume`. Without it, a state resumes only while the functions stay as they are.",
  ),
};

class DefinedStates implements States {
  /** Undefined is the empty state. */
  private readonly states: unknown[] = [];
  private readonly outputs: unknown[];
  private readonly copyResult: ResultCopier;
  private readonly adder: StateUpdater;
  private readonly merger: StateUpdater;
  private hasCopiedState = false;

  constructor(
    private readonly definition: p.Parsed<typeof DEFINED>,
    private readonly readers: readonly Reader[],
    outputs: number,
    private readonly blame: (error: unknown, row: number) => unknown,
  ) {
    this.outputs = new Array<unknown>(outputs).fill(null);
    this.copyResult = resultsCopier(definition.returns);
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
    try {
      this.states[slot] = this.adder.next(this.stateIn(slot), values);
    } catch (error) {
      throw this.blame(error, row);
    }
  }

  merge(target: number, earlier: number, later: number): void {
    // `merge` may change either state, so it gets a copy of any that lives on.
    const [a, b] = [earlier, later].map((slot) => (slot === target ? this.states[slot] : copyState(this.states[slot])));
    if (a === undefined) this.states[target] = b;
    else if (b === undefined) this.states[target] = a;
    else this.states[target] = this.merger.next(a, [b]);
  }

  emit(slot: number, output: number): void {
    this.outputs[output] = this.copyResult(this.resultFrom(this.stateIn(slot)));
  }

  /**
   * A running state lives on, so `result` must neither change it nor keep a part of it. A copy of the state for each row
   * takes quadratic time where the state grows, so only the result is copied where that is safe.
   */
  private resultFrom(state: unknown): unknown {
    const { result, resultOnlyReads } = this.definition;
    if (resultOnlyReads && this.hasCopiedState) {
      const value = result(state);
      return isObject(value) ? copyState(value) : value;
    }
    // The first state is always copied, which refuses one that is not plain data, however few the ranges.
    this.hasCopiedState = true;
    return result(copyState(state));
  }

  /** What `init` gives is copied, as it may be the same object every time. */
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

  codec(): StateCodec {
    return {
      toStored(saved) {
        const read = valueReader(saved, "binary");
        return Array.from({ length: saved.length }, (_, row) => ({
          state: functionHost().deserialize(read(row) as Uint8Array),
        }));
      },
      fromStored: (states) =>
        buildColumn(
          states.map((stored) => functionHost().serialize(storedMember(stored, "state"))),
          "binary",
          "A state",
        ),
    };
  }
}

export const defined = defineAggregate(
  {
    name: "defineSummarizer",
    description: "A summarizer made of your functions, which works in every context.",
    parameters: DEFINED,
  },
  (args, input) => {
    const columns = args.columns.map((name) => inputColumn(input, name, "defineSummarizer"));
    const blame = rowBlamer(input);
    return {
      fields: args.returns,
      parts: [
        {
          reads: columnIndices(columns),
          open: (rows, outputs) =>
            new DefinedStates(args, valueReaders(rows, columns), outputs, (error, row) => blame(error, rows, row)),
        },
      ],
    };
  },
);
