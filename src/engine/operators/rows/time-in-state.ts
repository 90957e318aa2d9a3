import { uninitialized } from "../../columns/arena.js";
import { fixedColumn, viewOf } from "../../columns/column.js";
import { encodeKeys } from "../../columns/keys.js";
import { tableOf } from "../../columns/table.js";
import { takeColumn } from "../../columns/take.js";
import { elapsed, timesOf, timeWordsOf } from "../../columns/times.js";
import { columnIndices, keyColumns } from "../../parameters/input-columns.js";
import * as p from "../../parameters/parameters.js";
import { ALL_TIME, span } from "../../time/span.js";
import { field } from "../../types/data-type.js";
import { byKey } from "../filters.js";
import { defineOperator } from "../operator.js";
import { appendingByKey } from "./keyed-columns.js";
import { runStartsDigest } from "./run-digest.js";
import { findRuns } from "./runs.js";

const TIME_IN_STATE = {
  name: "timeInState",
  description: "Adds `<column>_held`: the seconds since the first row of the key's present run of equal values.",
  inputs: ["series"],
  parameters: {
    column: p.required(p.columnName, "The column that holds the state. Missing equals missing."),
    key: p.keyNames,
    maxGap: p.optional(p.duration, "A pause longer than this starts a new run."),
  },
};

/** It takes the series twice: for the span's rows, and for the starts of the runs that reach into it. */
export const timeInState = defineOperator(TIME_IN_STATE, (args, input) => {
  const changes = keyColumns(input, [args.column], "timeInState's column")[0]!;
  const key = keyColumns(input, args.key, "timeInState's key");
  const rule = { gap: args.maxGap, changes };
  const digest = runStartsDigest({ ...rule, key, width: input.length });
  const read = columnIndices([...key, changes]);
  return {
    ...appendingByKey("timeInState", input, key, [field(`${args.column}_held`, "double")]),
    inputs: [0, 0],
    filters: [byKey(key), byKey(key)],
    reads: () => [read, read],
    needs: (served) => [[{ span: served }], [{ span: span(ALL_TIME.begin, served.begin), digest }]],
    run([rows, earlier]) {
      const { ids, count } = encodeKeys([rows!, earlier!], [key, key]);
      const { runOfRow, firstRows, firstRunOfKey } = findRuns(rows!, ids[0]!, count, rule);
      const starts = takeColumn(rows!.columns[0]!, firstRows);
      const startTimes = viewOf(starts, BigInt64Array);
      timesOf(earlier!).forEach((time, row) => (startTimes[firstRunOfKey[ids[1]![row]!]!] = time));

      const [times, startWords] = [timeWordsOf(rows!), viewOf(starts, Int32Array)];
      const held = uninitialized(Float64Array, rows!.length);
      for (let row = 0; row < held.length; row++) held[row] = elapsed(times, row, startWords, runOfRow[row]!) / 1e9;
      return tableOf([...rows!.columns, fixedColumn(held)]);
    },
  };
});
