// The operators that hand Arrow data to a user's function. Their times are in no order, so each is the last of its
// plan, and its rows become a source.
import type { Table as ArrowTable } from "apache-arrow";
import { type Handover, handovers } from "../boundary/handover.js";
import { isListLike } from "../boundary/results.js";
import { ownValue } from "../values/build-column.js";
import { type Table, tableOf } from "../columns/table.js";
import { quote, SparkflintError } from "../errors.js";
import { userFunction } from "../parameters/functions.js";
import * as p from "../parameters/parameters.js";
import { timesOf } from "../columns/times.js";
import type { Field } from "../types/data-type.js";
import { hasNanoseconds, withNanosecondTime, type Schema, TIME, timeField, withoutClash } from "../types/schema.js";

export const PARAMETERS = {
  function: p.required(userFunction, "A function from Arrow data to the new columns."),
  schema: p.required(
    p.schema,
    "The columns returned, as Spark DDL. Without `time`, the function must give one row for each row.",
  ),
};

/** Without `time` among the declared columns, the function gives a row for each row, which keeps its time. */
export function mapping(
  name: string,
  input: Schema,
  declared: readonly Field[],
  call: (handover: Handover) => unknown,
): { schema: Schema; map: (piece: Table) => Table } {
  const time = declared.find((column) => column.name === TIME);
  if (time && time.type !== "long" && time.type !== "timestamp")
    throw p.invalid(`${name}'s time must be a timestamp, or a long of nanoseconds.`);
  const others = withoutClash(declared, name, "Name each once.").filter((column) => column !== time);
  const schema = [time ? timeField(time.type === "long") : input[0]!, ...others];
  const handOver = handovers(withNanosecondTime(input), `${name}'s function`);

  function map(piece: Table): Table {
    const handover = handOver(piece);
    const returned = call(handover);
    const columns = others.map((column) =>
      handover.takeBack(valuesNamed(returned, column.name, name), column.type, `${name}'s ${quote(column.name)}`),
    );
    const result = tableOf([
      time ? handover.takeBackTimes(valuesNamed(returned, TIME, name), name) : piece.columns[0]!,
      ...columns,
    ]);
    if (columns.some(({ length }) => length !== result.length)) {
      const lengths = result.columns.map(({ length }, index) => `${schema[index]!.name}: ${length}`).join(", ");
      throw new SparkflintError(
        "FUNCTION_FAILED",
        `${name} got columns of unlike lengths (${lengths}). To change the number of rows, put time in the schema and return it too.`,
      );
    }
    if (hasNanoseconds(schema) || timesOf(result).every((nanos) => nanos % 1000n === 0n)) return result;
    throw new SparkflintError(
      "INVALID_TIME",
      `${name} gave a time that is finer than a timestamp. Declare time as a long.`,
    );
  }
  return { schema, map };
}

/** A column of an Arrow table or batch, or of an object of lists. */
function valuesNamed(returned: unknown, column: string, operator: string): Iterable<unknown> {
  const table = returned as Partial<ArrowTable> | null | undefined;
  const values =
    typeof table?.getChild === "function"
      ? table.getChild(column)
      : p.isRecord(returned)
        ? ownValue(returned, column)
        : undefined;
  if (isListLike(values)) return values;
  throw new SparkflintError(
    "FUNCTION_FAILED",
    `${operator}'s function gave no column ${quote(column)}. Return an object with a list for each column of the schema.`,
  );
}
