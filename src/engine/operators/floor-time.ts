import { fixedColumn } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { floorDivide } from "../time/calendar.js";
import { checkedExtent, isEmpty, span } from "../time/span.js";
import { timesOf } from "../columns/times.js";
import { projection } from "./columns.js";

const FLOOR_TIME = {
  name: "floorTime",
  description: "Moves every time back to a multiple of the step.",
  inputs: ["series"],
  parameters: { step: p.required(p.positiveDuration, "A duration, whose multiples count from 1970-01-01 UTC.") },
};

/** Moves each time back to a multiple of `step`. Rows that then share a time are in one range, in their former order. */
export const floorTime = defineOperator(FLOOR_TIME, ({ step }, input) => {
  const floor = (time: bigint): bigint => floorDivide(time, step) * step;
  return {
    ...projection(input),
    extent: ([own]) => (isEmpty(own!) ? own! : checkedExtent(span(floor(own!.begin), own!.end), "Rounding down")),
    needs: ({ begin, end }) => [[{ span: span(floor(begin + step - 1n), floor(end + step - 1n)) }]],
    run: ([rows]) => tableOf([fixedColumn(timesOf(rows!).map(floor)), ...rows!.columns.slice(1)]),
  };
});
