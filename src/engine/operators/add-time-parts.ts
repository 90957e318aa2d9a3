import { uninitialized } from "../columns/arena.js";
import { fixedColumn } from "../columns/column.js";
import { type Table, tableOf } from "../columns/table.js";
import { elapsed, timesOf, timeWordsOf } from "../columns/times.js";
import * as p from "../parameters/parameters.js";
import { civilDate, weekdayOf } from "../time/calendar.js";
import { LocalClock, type LocalDay } from "../time/local-clock.js";
import { field } from "../types/data-type.js";
import { withoutClash } from "../types/schema.js";
import { allColumns, defineOperator } from "./operator.js";

const partName = p.oneOf("year", "month", "day", "weekday", "hour", "minute", "second");
type Part = ReturnType<typeof partName.parse>;

const NANOS_IN = { hour: 3600e9, minute: 60e9, second: 1e9 };

const ADD_TIME_PARTS = {
  name: "addTimeParts",
  description: "Adds parts of the local date and time, each as a column of ints under the part's name.",
  inputs: ["series"],
  parameters: {
    parts: p.required(p.listOf({ ...partName, type: "name" }), "The parts to add. Monday is `weekday` 1."),
    timeZone: { ...p.timeZone, doc: "The zone whose clock and calendar are read." },
  },
};

export const addTimeParts = defineOperator(ADD_TIME_PARTS, ({ parts, timeZone }, input) => {
  const clock = new LocalClock(timeZone);
  const schema = [...input, ...parts.map((part) => field(part, "integer"))];
  return {
    schema: withoutClash(schema, "addTimeParts", "List each part once, and rename the other column first."),
    passThrough: allColumns(input),
    filters: [allColumns(input)],
    reads: () => [[]],
    run([rows]) {
      const added = parts.map(() => uninitialized(Int32Array, rows!.length));
      for (const day of clock.daysOf(rows!)) parts.forEach((part, at) => writePart(part, rows!, day, added[at]!));
      return tableOf([...rows!.columns, ...added.map((values) => fixedColumn(values))]);
    },
  };
});

function writePart(part: Part, rows: Table, { start, end, day, midnight }: LocalDay, values: Int32Array): void {
  if (part === "hour" || part === "minute" || part === "second") {
    const [times, unit] = [timeWordsOf(rows), NANOS_IN[part]];
    // A double holds every nanosecond of a day.
    const ofStart = Number(timesOf(rows)[start]! - midnight);
    for (let row = start; row < end; row++)
      values[row] = (((ofStart + elapsed(times, row, times, start)) / unit) | 0) % 60;
  } else {
    values.fill(part === "weekday" ? weekdayOf(day) : civilDate(day)[part], start, end);
  }
}
