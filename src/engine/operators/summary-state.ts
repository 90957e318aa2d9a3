import { composed } from "../aggregation/aggregate.js";
import { structColumn, type StructColumn } from "../columns/column.js";
import { sortByTime } from "../columns/sort.js";
import { concatTables, emptyTable, pickColumns, type Table, tableOf } from "../columns/table.js";
import { stateDigest } from "../digests/state-digest.js";
import { columnIndices, inputColumn } from "../parameters/input-columns.js";
import { Resumption, STATE } from "../states/resumption.js";
import { StateFormat } from "../states/state-format.js";
import { endPart } from "../statistics/first-last.js";
import { field } from "../types/data-type.js";
import { hasNanoseconds, type Schema, TIME } from "../types/schema.js";
import { invalid } from "../parameters/parameters.js";
import { defineOperator } from "./operator.js";
import { grouped } from "./summarize-groups.js";
import { overAllTime, RESUMING } from "./summarize.js";
import { NEEDS_THE_END } from "./stream-limits.js";

const NAME = "summaryState";

const SUMMARY_STATE = {
  name: NAME,
  description:
    "For each key, the time of its last row and the summarizers' `state`, from which a later run can go on. A second " +
    "table, `resume`, holds such states.",
  ...RESUMING,
  streamLimit: NEEDS_THE_END,
};

export const summaryState = defineOperator(SUMMARY_STATE, (args, input, stored?: Schema) => {
  if (args.key.includes(STATE))
    throw invalid(`${NAME} gives a column named "${STATE}", which its key has too. Rename the key with renameColumns.`);
  const aggregate = { ...args.summarizers(input), fields: [field(STATE, "binary")] };
  const context = grouped(
    NAME,
    input,
    aggregate,
    args.key,
    hasNanoseconds(input) || (!!stored && hasNanoseconds(stored)),
  );
  const format = new StateFormat(NAME, aggregate, args.key, input.length);
  const resumption = stored && new Resumption(NAME, context, input, stored);

  // One more part follows each key's last time, whatever the summarizers skip.
  const lastTime = { fields: [], parts: [endPart(inputColumn(input, TIME, NAME), "last")] };
  const withTime = { ...context, aggregate: composed([aggregate, lastTime]) };
  const folding = stateDigest(withTime)!;
  const resumed = (rows: Table, states: Table): Table => {
    const { columns, length } = resumption!.carriers(rows, states, "all");
    return concatTables([tableOf([...columns, structColumn(length, [columns[0]!])]), rows], input.length);
  };
  return {
    ...context,
    ...overAllTime(withTime, resumption),
    // One range makes all the rows, though their times lie in others.
    isOpaque: true,
    givesAnyTimes: true,
    run([given, states]) {
      const rows = resumption ? resumed(given!, states!) : given!;
      if (rows.length === 0) return emptyTable(context.schema.length);
      const folded = folding.reduce(rows);
      const saved = folded.columns.slice(input.length);
      const [times] = (saved.at(-1) as StructColumn).children;
      const keys = pickColumns(folded, columnIndices(context.key));
      return sortByTime(tableOf([{ ...times!, valid: undefined }, ...keys, format.encode(saved)]));
    },
  };
});
