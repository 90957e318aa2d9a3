import { blaming } from "../boundary/failed-row.js";
import { concatTables, tablePieces } from "../columns/table.js";
import { defineOperator } from "./operator.js";
import { PARAMETERS, mapping } from "./table-functions.js";
import { readingAll } from "./row-functions.js";
import { GIVES_ANY_TIMES } from "./stream-limits.js";

const BATCH_BYTES = 2 << 20;

const MAP_BATCHES = {
  name: "mapBatches",
  description: "Replaces each Arrow batch of rows with what a function makes of it.",
  inputs: ["series"],
  streamLimit: { ...GIVES_ANY_TIMES, cure: "Use addColumns, addColumnsForCycle or keepRows." },
  parameters: PARAMETERS,
};

export const mapBatches = defineOperator(MAP_BATCHES, (args, input) => {
  const { schema, map } = mapping("mapBatches", input, args.schema, (handover) => handover.withBatch(args.function));
  const mapOne = blaming(map, input, "the batch that starts");
  return {
    schema,
    ...readingAll(input),
    givesAnyTimes: true,
    run: ([rows]) => concatTables(Array.from(tablePieces(rows!, BATCH_BYTES), mapOne), schema.length),
  };
});
