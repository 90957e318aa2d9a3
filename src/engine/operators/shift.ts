import { fixedColumn } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { allColumns, defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { checkedExtent, shifted } from "../time/span.js";
import { timesOf } from "../columns/times.js";
import { hasNanoseconds, timeField } from "../types/schema.js";
import { warn } from "../warnings.js";
import { window, WINDOW_LENGTHS } from "../windows/window.js";

const SHIFT = {
  name: "shift",
  description: "Moves every time back or forward.",
  inputs: ["series"],
  parameters: {
    window: {
      ...window,
      fields: WINDOW_LENGTHS,
      doc: "A past window of time moves them back by its length, and a future one forward.",
    },
  },
};

export const shift = defineOperator(SHIFT, ({ window: by }, input) => {
  if (by.kind !== "time" || (by.past > 0n && by.future > 0n)) {
    throw p.invalid(
      "shift needs a direction and a length of time: pastAbsoluteTime or futureAbsoluteTime. To move by rows, use lag.",
    );
  }
  if (by.closed !== undefined)
    warn("IGNORED_OPTION", "shift ignores its window's option closed, since it takes only the length. Leave it out.");
  const offset = by.future - by.past;
  return {
    schema: [timeField(hasNanoseconds(input) || offset % 1000n !== 0n), ...input.slice(1)],
    shift: offset,
    filters: [allColumns(input)],
    reads: (wanted) => [wanted],
    extent: ([extent]) => checkedExtent(shifted(extent!, offset), "shift"),
    needs: (served) => [[{ span: shifted(served, -offset) }]],
    run: ([rows]) => tableOf([fixedColumn(timesOf(rows!).map((time) => time + offset)), ...rows!.columns.slice(1)]),
  };
});
