import { columnOfTimes, resultCopier } from "../boundary/results.js";
import { tableOf } from "../columns/table.js";
import { userFunction } from "../parameters/functions.js";
import { defineOperator } from "./operator.js";
import { timeField } from "../types/schema.js";
import { readingAll, mapRows } from "./row-functions.js";
import { required } from "../parameters/parameters.js";

const SET_TIME = {
  name: "setTime",
  description: "Gives each row a new time, and sorts the rows by it.",
  inputs: ["series"],
  parameters: { function: required(userFunction, "A function from a row to its new time.") },
};

/** Its times are in no order, so it is always the last of its plan, and its rows become a source. */
export const setTime = defineOperator(SET_TIME, (args, input) => ({
  schema: [timeField(true), ...input.slice(1)],
  ...readingAll(input),
  givesAnyTimes: true,
  run([rows]) {
    const keep = resultCopier("timestamp");
    const times = mapRows(rows!, input, (row) => keep(args.function(row)));
    return tableOf([columnOfTimes(times, "setTime's function"), ...rows!.columns.slice(1)]);
  },
}));
