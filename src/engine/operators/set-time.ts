// Their times are in no order, so each is the last of its plan, and its rows become a source.
import { columnOfTimes, resultCopier } from "../boundary/results.js";
import { fixedColumn } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { timesOf } from "../columns/times.js";
import { quote, SparkflintError } from "../errors.js";
import { timeColumn, timeReading } from "../joins/time-columns.js";
import { userFunction } from "../parameters/functions.js";
import * as p from "../parameters/parameters.js";
import { formatInstant } from "../time/calendar.js";
import { timeField } from "../types/schema.js";
import { timeConverter } from "../values/convert-times.js";
import { defineOperator } from "./operator.js";
import { readingAll, rowMapper } from "./row-functions.js";
import { GIVES_ANY_TIMES } from "./stream-limits.js";
import { msg, option } from "../wording.js";

const SET_TIME = {
  name: "setTime",
  description: "Makes a column the time, and sorts the rows by it. The column stays too.",
  inputs: ["series"],
  streamLimit: { ...GIVES_ANY_TIMES, cure: msg`Name the column in the stream's ${option("timeColumn")}.` },
  parameters: {
    column: p.required(p.columnName, "A column of any type that `time` may have. A long is nanoseconds."),
    times: timeReading,
  },
};

export const setTime = defineOperator(SET_TIME, ({ column: name, times: reading }, input) => {
  const column = timeColumn(input, name, reading, "setTime's column");
  const source = input[column.index]!;
  const needsNanoseconds =
    source.type === "long" || timeConverter(source, { ...reading, invalidTimes: "error" }).needsNanoseconds;
  return {
    schema: [timeField(needsNanoseconds), ...input.slice(1)],
    reads: (wanted) => [[...wanted, column.index]],
    // Any row may move into a span.
    isOpaque: true,
    givesAnyTimes: true,
    run([rows]) {
      const { times, valid } = column.read(rows!);
      if (!valid) return tableOf([fixedColumn(times), ...rows!.columns.slice(1)]);
      throw new SparkflintError(
        "INVALID_TIME",
        `setTime's column ${quote(name)} is null in the row at ${formatInstant(timesOf(rows!)[valid.indexOf(0)]!)} UTC. ` +
          "Give every row a time, or drop such rows first, with dropMissing.",
      );
    },
  };
});

const ROLE = "setTime's function";

/** SQL cannot write a function, so this form of `setTime` is an operator of its own. */
const SET_TIME_BY = {
  name: "setTimeBy",
  description: "Gives each row the time that a function makes of it.",
  inputs: ["series"],
  streamLimit: { ...GIVES_ANY_TIMES, calledAs: "setTime" },
  internal: true,
  parameters: { function: p.parameter("function", (value) => userFunction.parse(value, ROLE)) },
};

export const setTimeBy = defineOperator(SET_TIME_BY, (args, input) => {
  const mapRows = rowMapper(input, ROLE, { operator: "setTime" });
  return {
    schema: [timeField(true), ...input.slice(1)],
    ...readingAll(input),
    givesAnyTimes: true,
    run([rows]) {
      const keep = resultCopier("timestamp");
      const times = mapRows(rows!, (row) => keep(args.function(row)));
      return tableOf([columnOfTimes(times, ROLE), ...rows!.columns.slice(1)]);
    },
  };
});
