import { groupRows, groupByKey } from "../columns/groups.js";
import { hashKeys } from "../columns/keys.js";
import { longColumn } from "../columns/numbers.js";
import { invertPermutation } from "../columns/take.js";
import { concatTables, type Table, tableOf, takeRows } from "../columns/table.js";
import { keyColumns } from "../parameters/input-columns.js";
import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import { hasNanoseconds, nanosecondsField, TIME, timeField } from "../types/schema.js";
import { ORIGIN_TYPE, originsOf, placesInCycles } from "./cycle-order.js";
import { PARAMETERS, mapping } from "./table-functions.js";
import { readingAll } from "./row-functions.js";

/** The last column of `mapSeries`: the sequence that gives equal times their former order again. */
export const FORMER_ORDER = "sparkflint former order";

/** The true time always travels as a long. This key of its metadata says whether `time` was one. */
const HAD_NANOSECONDS_KEY = "sparkflint.hadNanoseconds";

const TIME_BY_KEY = {
  name: "timeByKey",
  description: "The first half of mapSeries.",
  inputs: ["series"],
  parameters: { key: p.keyNames },
  internal: true,
};

/**
 * Puts each key's rows at one time, its hash, where the exchange brings them together. The true time goes last but
 * one, and the row's place in its cycle last.
 */
export const timeByKey = defineOperator(TIME_BY_KEY, (args, input) => {
  const key = keyColumns(input, args.key, "mapSeries's key");
  const { name, type, metadata } = nanosecondsField("sparkflint true time");
  const trueTime = field(name, type, { ...metadata, [HAD_NANOSECONDS_KEY]: String(hasNanoseconds(input)) });
  return {
    schema: [timeField(true), ...input.slice(1), trueTime, field(FORMER_ORDER, "integer")],
    ...readingAll(input),
    givesAnyTimes: true,
    run: ([rows]) =>
      tableOf([
        longColumn(Float64Array.from(hashKeys(rows!, key, 2 ** 31 - 1))),
        ...rows!.columns.slice(1),
        rows!.columns[0]!,
        placesInCycles(rows!),
      ]),
  };
});

const MAP_SERIES = {
  name: "mapSeries",
  description: "Replaces each key's whole series with what a function makes of it.",
  inputs: ["series"],
  parameters: { ...PARAMETERS, key: p.keyNames },
};

export const mapSeries = defineOperator(MAP_SERIES, (args, hashed) => {
  const input = [timeField(hashed.at(-2)!.metadata[HAD_NANOSECONDS_KEY] === "true"), ...hashed.slice(1, -2)];
  const key = keyColumns(input, args.key, "mapSeries's key");
  const { schema, map } = mapping("mapSeries", input, args.schema, (handover) => handover.withTable(args.function));
  const keepsTimes = !args.schema.some(({ name }) => name === TIME);

  function* resultsOf({ columns }: Table): Generator<Table> {
    const rows = tableOf([columns.at(-2)!, ...columns.slice(1, -2), columns.at(-1)!]);
    const { groupOfRow, firstRows } = groupByKey(rows, key);
    const { positions, starts } = groupRows(groupOfRow, firstRows.length);
    const members = invertPermutation(positions);
    for (const group of firstRows.keys()) {
      const series = takeRows(rows, members.subarray(starts[group], starts[group + 1]));
      const [result, places] = [map(series), series.columns.at(-1)!];
      yield tableOf([...result.columns, keepsTimes ? places : originsOf(result, series, places)]);
    }
  }
  return {
    schema: [...schema, field(FORMER_ORDER, keepsTimes ? "integer" : ORIGIN_TYPE)],
    ...readingAll(hashed),
    givesAnyTimes: true,
    run: ([rows]) => concatTables([...resultsOf(rows!)], schema.length + 1),
  };
});
