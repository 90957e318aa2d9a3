// The operators that hand Arrow data to a user's function. Their times are in no order, so each is the last of its
// plan, and its rows become a source.
import { type Schema as ArrowSchema, Table as ArrowTable } from "apache-arrow";
import { arrowSchemaOf, batchFromTable } from "../columns/arrow-export.js";
import { isListLike, returnedColumn } from "../columns/returned.js";
import { instantOf, ownValue } from "../columns/build-column.js";
import { type Column, fixedColumn } from "../columns/column.js";
import { groupRows } from "../columns/groups.js";
import { hashKeys } from "../columns/keys.js";
import { longColumn } from "../columns/numbers.js";
import { allRows, inverseOf } from "../columns/take.js";
import { concatTables, type Table, tableOf, tablePieces, takeRows } from "../columns/table.js";
import { quote, SparkflintError } from "../errors.js";
import { userFunction } from "../plan/functions.js";
import { keyOf } from "../plan/inputs.js";
import { defineOperator, type Operator } from "../plan/operator.js";
import * as p from "../plan/parameters.js";
import { groupByKey } from "../summarizers/carried.js";
import { EARLIEST, LATEST } from "../time/span.js";
import { timesOf } from "../time/times.js";
import type { Field } from "../types/data-type.js";
import { parseFields } from "../types/ddl.js";
import {
  hasNanoseconds,
  heldSchema,
  nanosecondsField,
  type Schema,
  TIME,
  timeField,
  withoutClash,
} from "../types/schema.js";

const BATCH_BYTES = 2 << 20;
const PARAMETERS = {
  function: userFunction,
  schema: (value: unknown, role: string) => parseFields(p.text(value, role)),
};

/** Times from what a function gave: bigints of nanoseconds, Dates or text. */
export function timeColumnOf(values: readonly unknown[], subject: string): Column {
  return fixedColumn(
    BigInt64Array.from(values, (value) => {
      const nanos = instantOf(value);
      if (nanos !== undefined && nanos >= EARLIEST && nanos <= LATEST) return nanos;
      throw new SparkflintError(
        "INVALID_TIME",
        `${subject} gave the time ${quote(value)}. Give a bigint of nanoseconds or a Date, from 1677 to 2262.`,
      );
    }),
  );
}

export const mapBatches = defineOperator("mapBatches", PARAMETERS, (args, input) =>
  mapping(
    "mapBatches",
    input,
    input,
    args.schema,
    (rows) => tablePieces(rows, BATCH_BYTES),
    (piece, schema) => args.function(batchFromTable(piece, schema)),
  ),
);

/** Puts each key's rows at one time, its hash, where the exchange brings them together. The true time goes last. */
export const timeByKey = defineOperator("timeByKey", { key: p.keyNames }, (args, input) => {
  const key = keyOf(input, args.key, "mapSeries's key");
  const trueTime = nanosecondsField(hasNanoseconds(input) ? "time in nanoseconds" : "time in microseconds");
  return {
    schema: [timeField(true), ...input.slice(1), trueTime],
    reads: () => [[...input.keys()]],
    run: ([rows]) =>
      tableOf([
        longColumn(Float64Array.from(hashKeys(rows!, key, 2 ** 31 - 1))),
        ...rows!.columns.slice(1),
        rows!.columns[0]!,
      ]),
  };
});

export const mapSeries = defineOperator("mapSeries", { ...PARAMETERS, key: p.keyNames }, (args, hashed) => {
  const input = [timeField(hashed.at(-1)!.name === "time in nanoseconds"), ...hashed.slice(1, -1)];
  const key = keyOf(input, args.key, "mapSeries's key");
  function* seriesIn(rows: Table): Generator<Table> {
    const restored = tableOf([rows.columns.at(-1)!, ...rows.columns.slice(1, -1)]);
    const { groupOfRow, firstRows } = groupByKey(restored, key);
    const { positions, starts } = groupRows(groupOfRow, firstRows.length);
    const members = inverseOf(positions);
    for (const group of firstRows.keys()) yield takeRows(restored, members.subarray(starts[group], starts[group + 1]));
  }
  return mapping("mapSeries", hashed, input, args.schema, seriesIn, (piece, schema) =>
    args.function(new ArrowTable(batchFromTable(piece, schema))),
  );
});

/** Without `time` among the declared columns, the function gives a row for each row, which keeps its time. */
function mapping(
  name: string,
  received: Schema,
  shown: Schema,
  declared: readonly Field[],
  piecesOf: (rows: Table) => Iterable<Table>,
  call: (piece: Table, schema: ArrowSchema) => unknown,
): Operator {
  const time = declared.find((column) => column.name === TIME);
  if (time && time.type !== "long" && time.type !== "timestamp")
    throw p.invalid(`${name}'s time must be a timestamp, or a long of nanoseconds.`);
  const others = withoutClash(declared, name, "Name each once.").filter((column) => column !== time);
  const schema = [time ? timeField(time.type === "long") : shown[0]!, ...others];
  const given = arrowSchemaOf(heldSchema(shown));

  function resultOf(piece: Table): Table {
    // The function's own copy: other operators may be reading the same rows.
    const returned = call(takeRows(piece, allRows(piece.length)), given);
    const columns = others.map((column) =>
      returnedColumn(valuesNamed(returned, column.name, name), column.type, `${name}'s ${quote(column.name)}`),
    );
    const result = tableOf([
      time ? timeColumnOf([...valuesNamed(returned, TIME, name)], name) : piece.columns[0]!,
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
  return {
    schema,
    reads: () => [[...received.keys()]],
    run: ([rows]) => concatTables(Array.from(piecesOf(rows!), resultOf), schema.length),
  };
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
