// The operators that hand Arrow data to a user's function. Their times are in no order, so each is the last of its
// plan, and its rows become a source.
import type { Table as ArrowTable } from "apache-arrow";
import { Handover } from "../boundary/handover.js";
import { isListLike } from "../boundary/results.js";
import { ownValue } from "../values/build-column.js";
import { groupRows } from "../columns/groups.js";
import { hashKeys } from "../columns/keys.js";
import { longColumn } from "../columns/numbers.js";
import { inverseOf } from "../columns/take.js";
import { concatTables, type Table, tableOf, tablePieces, takeRows } from "../columns/table.js";
import { quote, SparkflintError } from "../errors.js";
import { userFunction } from "../parameters/functions.js";
import { keyOf } from "../parameters/input-columns.js";
import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { groupByKey } from "../aggregation/carried.js";
import { timesOf } from "../columns/times.js";
import { field, type Field } from "../types/data-type.js";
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
import { ORIGIN_TYPE, originsOf, placesInCycles } from "./cycle-order.js";

const BATCH_BYTES = 2 << 20;
const PARAMETERS = {
  function: userFunction,
  schema: (value: unknown, role: string) => parseFields(p.text(value, role)),
};

/** The last column of `mapSeries`: the sequence that gives equal times their former order again. */
export const FORMER_ORDER = "sparkflint former order";

export const mapBatches = defineOperator("mapBatches", PARAMETERS, (args, input) => {
  const { schema, map } = mapping("mapBatches", input, args.schema, (handover) => handover.withBatch(args.function));
  return {
    schema,
    reads: () => [[...input.keys()]],
    run: ([rows]) => concatTables(Array.from(tablePieces(rows!, BATCH_BYTES), map), schema.length),
  };
});

/**
 * Puts each key's rows at one time, its hash, where the exchange brings them together. The true time goes last but
 * one, and the row's place in its cycle last.
 */
export const timeByKey = defineOperator("timeByKey", { key: p.keyNames }, (args, input) => {
  const key = keyOf(input, args.key, "mapSeries's key");
  const trueTime = nanosecondsField(hasNanoseconds(input) ? "time in nanoseconds" : "time in microseconds");
  return {
    schema: [timeField(true), ...input.slice(1), trueTime, field(FORMER_ORDER, "integer")],
    reads: () => [[...input.keys()]],
    run: ([rows]) =>
      tableOf([
        longColumn(Float64Array.from(hashKeys(rows!, key, 2 ** 31 - 1))),
        ...rows!.columns.slice(1),
        rows!.columns[0]!,
        placesInCycles(rows!),
      ]),
  };
});

export const mapSeries = defineOperator("mapSeries", { ...PARAMETERS, key: p.keyNames }, (args, hashed) => {
  const input = [timeField(hashed.at(-2)!.name === "time in nanoseconds"), ...hashed.slice(1, -2)];
  const key = keyOf(input, args.key, "mapSeries's key");
  const { schema, map } = mapping("mapSeries", input, args.schema, (handover) => handover.withTable(args.function));
  const keepsTimes = !args.schema.some(({ name }) => name === TIME);

  function* resultsOf({ columns }: Table): Generator<Table> {
    const rows = tableOf([columns.at(-2)!, ...columns.slice(1, -2), columns.at(-1)!]);
    const { groupOfRow, firstRows } = groupByKey(rows, key);
    const { positions, starts } = groupRows(groupOfRow, firstRows.length);
    const members = inverseOf(positions);
    for (const group of firstRows.keys()) {
      const series = takeRows(rows, members.subarray(starts[group], starts[group + 1]));
      const [result, places] = [map(series), series.columns.at(-1)!];
      yield tableOf([...result.columns, keepsTimes ? places : originsOf(result, series, places)]);
    }
  }
  return {
    schema: [...schema, field(FORMER_ORDER, keepsTimes ? "integer" : ORIGIN_TYPE)],
    reads: () => [[...hashed.keys()]],
    run: ([rows]) => concatTables([...resultsOf(rows!)], schema.length + 1),
  };
});

/** Without `time` among the declared columns, the function gives a row for each row, which keeps its time. */
function mapping(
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
  const given = heldSchema(input);

  function map(piece: Table): Table {
    const handover = new Handover(piece, given, `${name}'s function`);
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
