import type { Context } from "../aggregation/contexts.js";
import { type Column, nullColumn } from "../columns/column.js";
import { encodeKeys } from "../columns/keys.js";
import { type Table, tableOf, takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import { quote, quoteAll, SparkflintError } from "../errors.js";
import { columnIndices, inputColumn, type InputColumn } from "../parameters/input-columns.js";
import { invalid } from "../parameters/parameters.js";
import { formatInstant } from "../time/calendar.js";
import { typeText } from "../types/data-type.js";
import { fieldNames, type Schema } from "../types/schema.js";
import { valueReader } from "../values/read-values.js";
import { StateFormat } from "./state-format.js";

export const STATE = "state";

/** The stored states from which an operator goes on. They are its second input: a row for each key. */
export class Resumption {
  /** The columns of that input that it takes. */
  readonly reads: readonly number[];
  private readonly format: StateFormat;
  private readonly key: readonly InputColumn[];
  private readonly stateAt: number;

  constructor(
    private readonly owner: string,
    private readonly context: Context,
    input: Schema,
    stored: Schema,
  ) {
    const wanted = context.key.map(({ index, type }) => ({ name: input[index]!.name, type }));
    this.format = new StateFormat(
      owner,
      context.aggregate,
      wanted.map(({ name }) => name),
      context.width,
    );
    const found = (name: string, cure: string): InputColumn => {
      if (fieldNames(stored).includes(name)) return inputColumn(stored, name, owner);
      throw invalid(
        `The state that ${owner} resumes has no column ${quote(name)}, only ${quoteAll(fieldNames(stored))}. ${cure}`,
      );
    };
    const state = found(STATE, "Give it the rows of summaryState.");
    if (state.type !== "binary") throw otherType(owner, state, "binary");
    this.key = wanted.map(({ name, type }) => {
      const column = found(name, "Give both the same key.");
      if (typeText(column.type) !== typeText(type)) throw otherType(owner, column, typeText(type));
      return column;
    });
    this.stateAt = state.index;
    this.reads = [...columnIndices(this.key), state.index];
  }

  /**
   * Rows that carry the stored states, as those of a digest do, to go before `rows`. Each has its state's time. With
   * `keys` "present", the states of keys that `rows` lack are left out.
   */
  carriers(rows: Table, stored: Table, keys: "all" | "present"): Table {
    const { context, format, stateAt } = this;
    format.check(stored.columns[stateAt]!);
    const isUsed = this.matchKeys(rows, stored);
    const { columns, length } = keys === "all" ? stored : takeRows(stored, selectionVector(isUsed));
    const heads = Array.from({ length: context.width }, (): Column => nullColumn(length));
    heads[0] = columns[0]!;
    context.key.forEach(({ index }, part) => (heads[index] = columns[this.key[part]!.index]!));
    return tableOf([...heads, ...format.decode(columns[stateAt]!)]);
  }

  /** Flags the states whose keys have rows. A row of a digest has the time of the first row that it stands for. */
  private matchKeys(rows: Table, stored: Table): Uint8Array {
    const { ids, count } = encodeKeys([rows, stored], [this.context.key, this.key]);
    const stateOfKey = new Int32Array(count).fill(-1);
    ids[1]!.forEach((id, state) => {
      if (stateOfKey[id]! >= 0)
        throw invalid(
          `${this.owner} got more than one state to resume${this.ofKey(stored, state)}. Give it those of one run.`,
        );
      stateOfKey[id] = state;
    });
    const [keyOfRow, times, storedTimes] = [ids[0]!, timesOf(rows), timesOf(stored)];
    const isUsed = new Uint8Array(stored.length);
    for (let row = 0; row < rows.length; row++) {
      const state = stateOfKey[keyOfRow[row]!]!;
      // The rows are in time order, so only a key's first can be too early.
      if (state < 0 || isUsed[state]) continue;
      isUsed[state] = 1;
      if (times[row]! > storedTimes[state]!) continue;
      throw new SparkflintError(
        "INVALID_TIME",
        `${this.owner} got a row at ${formatInstant(times[row]!)} UTC${this.ofKey(stored, state)}, but the state to resume ` +
          `reaches to ${formatInstant(storedTimes[state]!)}. Give it only later rows, or resume an earlier state.`,
      );
    }
    return isUsed;
  }

  private ofKey(stored: Table, row: number): string {
    const values = this.key.map(({ index, type }) => valueReader(stored.columns[index]!, type)(row));
    return values.length > 0 ? ` for the key ${quoteAll(values)}` : "";
  }
}

function otherType(owner: string, { name, type }: InputColumn, wanted: string): SparkflintError {
  return new SparkflintError(
    "TYPE_MISMATCH",
    `In the state that ${owner} resumes, ${quote(name)} is ${typeText(type)}, but it must be ${wanted}. Cast it.`,
  );
}
