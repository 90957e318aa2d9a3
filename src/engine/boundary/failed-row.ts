// A user's function that fails is called deep within an operator. Its error says for which row.
import type { Table } from "../columns/table.js";
import { timesOf } from "../columns/times.js";
import { quote, SparkflintError } from "../errors.js";
import { formatInstant } from "../time/calendar.js";
import type { Schema } from "../types/schema.js";
import { valueReader } from "../values/read-values.js";
import { msg } from "../wording.js";

/** The operator that a function runs in. */
export interface BoundCall {
  readonly operator: string;
  readonly key?: readonly string[] | undefined;
}

/** The calls that are being bound. A summarizer is bound within its operator, and is told nothing else of it. */
const binding: BoundCall[] = [];

export function whileBinding<Result>(call: BoundCall, bind: () => Result): Result {
  binding.push(call);
  try {
    return bind();
  } finally {
    binding.pop();
  }
}

/** An operator that takes no key shows this many columns of text, which most often tell whose row it is. */
const MOST_TEXTS = 3;

/** Gives what to throw for an error that arose at this row. `subject` says what the function was given. */
export type RowBlamer = (error: unknown, rows: Table, row: number, subject?: string) => unknown;

/** The columns that an error shows, which must be read for it. */
export function blamedColumns(series: Schema, call = binding.at(-1)): number[] {
  return call?.key
    ? call.key.map((name) => series.findIndex((column) => column.name === name)).filter((index) => index > 0)
    : [...series.keys()].filter((index) => series[index]!.type === "string").slice(0, MOST_TEXTS);
}

/** Without `call`, it is for the operator that is being bound. */
export function rowBlamer(series: Schema, call = binding.at(-1)): RowBlamer {
  const shown = blamedColumns(series, call);
  return (error, rows, row, subject = "the row") => {
    if (!(error instanceof SparkflintError) || error.code !== "FUNCTION_FAILED" || row >= rows.length) return error;
    const values = shown.map(
      (index) => `${series[index]!.name} = ${quote(valueReader(rows.columns[index]!, series[index]!.type)(row))}`,
    );
    const place = `${subject} at ${formatInstant(timesOf(rows)[row]!)} UTC`;
    const where = `${call ? `In ${call.operator}, for` : "For"} ${[place, ...values].join(", ")}.`;
    return new SparkflintError(error.code, msg`${error}\n${where}`, { cause: error.cause });
  };
}

/** A function of a whole table, whose errors name its first row. Make it while the operator is bound. */
export function blaming(map: (rows: Table) => Table, series: Schema, subject: string): (rows: Table) => Table {
  const blame = rowBlamer(series);
  return (rows) => {
    try {
      return map(rows);
    } catch (error) {
      throw blame(error, rows, 0, subject);
    }
  };
}
