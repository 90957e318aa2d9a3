import { buildColumn, buildColumns } from "../columns/build-column.js";
import type { BytesColumn, Column } from "../columns/column.js";
import { type Reader, valueReader } from "../columns/read-values.js";
import type { Table } from "../columns/table.js";
import { quote, SparkflintError } from "../errors.js";
import { functionHost, userFunction } from "../plan/functions.js";
import { indicesOf, inputColumn, type InputColumn } from "../plan/inputs.js";
import * as p from "../plan/parameters.js";
import { field, type Field } from "../types/data-type.js";
import { defineSummarizer, type States } from "./summarizer.js";

const returns: p.Parameter<Field[]> = (value, role) => {
  const fields = [...p.byColumn(p.dataType)(value, role)].map(([name, type]) => field(name, type));
  return fields.length > 0 ? fields : p.refuse(value, role, 'names with their types, as in { spread: "double" }');
};

/** With one field a result is its value; with more, an object of them. */
function resultColumns(results: readonly unknown[], fields: readonly Field[]): Column[] {
  const subject = (name: string): string => `The summarizer's result ${quote(name)}`;
  if (fields.length === 1) return [buildColumn(results, fields[0]!.type, subject(fields[0]!.name))];
  const records = Array.from(results, (result) => {
    if (result === null || result === undefined) return {};
    if (p.isRecord(result) && fields.every(({ name }) => name in result)) return result;
    throw new SparkflintError(
      "FUNCTION_FAILED",
      `A summarizer returned ${quote(result)}. Return an object with each name in its returns.`,
    );
  });
  return buildColumns(records, fields, subject);
}

function readersOf(rows: Table, columns: readonly InputColumn[]): Reader[] {
  return columns.map(({ index, type }) => valueReader(rows.columns[index]!, type));
}

export const overColumns = defineSummarizer(
  "overColumns",
  { columns: p.listOf(p.columnName), returns, function: userFunction },
  (args, input) => {
    const columns = args.columns.map((name) => inputColumn(input, name, "overColumns"));
    return {
      fields: args.returns,
      parts: [
        {
          reads: indicesOf(columns),
          over(rows, { starts, ends }) {
            const values = readersOf(rows, columns).map((read) =>
              Array.from({ length: rows.length }, (_, row) => read(row)),
            );
            const results = Array.from(starts, (start, i) =>
              args.function(...values.map((all) => all.slice(start, ends[i]))),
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
};

/** A user's `add` or `merge` may change the state or return a new one; a stray result, as of `list.push(x)`, is neither. */
function nextState(state: unknown, returned: unknown): unknown {
  if (typeof state !== "object" || state === null) {
    if (returned !== undefined) return returned;
    throw new SparkflintError(
      "FUNCTION_FAILED",
      "A summarizer's state is no object, so its add and merge must return the new state.",
    );
  }
  if (typeof returned !== "object" || returned === null || returned === state) return state;
  const alike =
    returned.constructor?.name === state.constructor?.name &&
    (!p.isRecord(state) || Object.keys(state).every((name) => name in returned));
  return alike && !Object.values(state).includes(returned) ? returned : state;
}

/** A copy, since the user's functions may change what they are given. A class's instance would lose its methods. */
function copyOf(state: unknown): unknown {
  try {
    return structuredClone(state);
  } catch (cause) {
    throw new SparkflintError(
      "FUNCTION_FAILED",
      `A summarizer's state must be plain data: ${(cause as Error).message}`,
      { cause },
    );
  }
}

class DefinedStates implements States {
  /** Undefined is the empty state. */
  private readonly states: unknown[] = [];
  private readonly outputs: unknown[];

  constructor(
    private readonly definition: p.Parsed<typeof DEFINED>,
    private readonly readers: readonly Reader[],
    outputs: number,
  ) {
    this.outputs = new Array<unknown>(outputs).fill(null);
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
    const state = this.stateIn(slot);
    this.states[slot] = nextState(state, this.definition.add(state, ...values));
  }

  merge(target: number, earlier: number, later: number): void {
    const [a, b] = [earlier, later].map((slot) => (slot === target ? this.states[slot] : copyOf(this.states[slot])));
    this.states[target] = a === undefined ? b : b === undefined ? a : nextState(a, this.definition.merge(a, b));
  }

  emit(slot: number, output: number): void {
    // A running state lives on, and the result may be a part of it.
    this.outputs[output] = this.definition.result(copyOf(this.stateIn(slot)));
  }

  /** `init` may hand out one object again and again. */
  private stateIn(slot: number): unknown {
    return this.states[slot] === undefined ? copyOf(this.definition.init()) : this.states[slot];
  }

  results(): Column[] {
    return resultColumns(this.outputs, this.definition.returns);
  }

  save(slots: Int32Array): Column {
    return buildColumn(
      Array.from(slots, (slot) => functionHost().serialize(copyOf(this.states[slot]))),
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

export const defined = defineSummarizer("defineSummarizer", DEFINED, (args, input) => {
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
