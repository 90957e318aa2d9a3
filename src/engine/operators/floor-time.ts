import { fixedColumn } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { allColumns, defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { floorDivide } from "../time/calendar.js";
import { checkedExtent, isEmpty, span } from "../time/span.js";
import { timesOf } from "../columns/times.js";

const FLOOR_TIME = {
  name: "floorTime",
  description: "Moves every time back to a multiple of the step.",
  inputs: ["series"],
  parameters: { step: p.required(p.positiveDuration, "A duration, whose multiples count from 1970-01-01 UTC.") },
};

/** Rows that come to share a time are in one range, in their former order. */
export const floorTime = defineOperator(FLOOR_TIME, ({ step }, input) => {
  const floor = (time: bigint): bigint => floorDivide(time, step) * step;
  return {
    schema: input,
    filters: [allColumns(input)],
    reads: (wanted) => [wanted],
    extent: ([extent]) =>
      isEmpty(extent!) ? extent! : checkedExtent(span(floor(extent!.begin), extent!.end), "Rounding down"),
    needs: ({ begin, end }) => [[{ span: span(floor(begin + step - 1n), floor(end + step - 1n)) }]],
    run: ([rows]) => tableOf([fixedColumn(timesOf(rows!).map(floor)), ...rows!.columns.slice(1)]),
  };
});
