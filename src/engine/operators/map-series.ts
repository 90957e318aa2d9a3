import { blaming } from "../boundary/failed-row.js";
import { concatTables, type Table, tableOf, takeRows } from "../columns/table.js";
import { keyColumns } from "../parameters/input-columns.js";
import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import { TIME } from "../types/schema.js";
import { FORMER_ORDER, formerRows, formerSchema, movedToKeys, rowsOfKeys } from "./by-key.js";
import { ORIGIN_TYPE, originsOf } from "./cycle-order.js";
import { PARAMETERS, mapping } from "./table-functions.js";
import { readingAll } from "./row-functions.js";
import { NEEDS_THE_END } from "./stream-limits.js";

export { FORMER_ORDER };

const TIME_BY_KEY = {
  name: "timeByKey",
  description: "The first half of mapSeries.",
  inputs: ["series"],
  streamLimit: { ...NEEDS_THE_END, calledAs: "mapSeries" },
  parameters: { key: p.keyNames },
  internal: true,
};

export const timeByKey = defineOperator(TIME_BY_KEY, (args, input) =>
  movedToKeys(input, keyColumns(input, args.key, "mapSeries's key")),
);

const MAP_SERIES = {
  name: "mapSeries",
  description: "Replaces each key's whole series with what a function makes of it.",
  inputs: ["series"],
  streamLimit: NEEDS_THE_END,
  parameters: { ...PARAMETERS, key: p.keyNames },
};

export const mapSeries = defineOperator(MAP_SERIES, (args, hashed) => {
  const input = formerSchema(hashed);
  const key = keyColumns(input, args.key, "mapSeries's key");
  const { schema, map } = mapping("mapSeries", input, args.schema, (handover) => handover.withTable(args.function));
  const mapOne = blaming(map, input, "the series that starts");
  const keepsTimes = !args.schema.some(({ name }) => name === TIME);

  function* resultsOf(rows: Table): Generator<Table> {
    for (const members of rowsOfKeys(rows, key)) {
      const series = takeRows(rows, members);
      const [result, places] = [mapOne(series), series.columns.at(-1)!];
      yield tableOf([...result.columns, keepsTimes ? places : originsOf(result, series, places)]);
    }
  }
  return {
    schema: [...schema, field(FORMER_ORDER, keepsTimes ? "integer" : ORIGIN_TYPE)],
    ...readingAll(hashed),
    givesAnyTimes: true,
    run: ([rows]) => concatTables([...resultsOf(formerRows(rows!))], schema.length + 1),
  };
});
