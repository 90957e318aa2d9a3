import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { summarizers } from "../summarizers/index.js";
import { wholeRows } from "../summarizers/rows.js";
import { window } from "../windows/window.js";
import { appending, overWindows } from "./frames.js";
import { COUNTS_LATER_ROWS } from "./stream-limits.js";

export const summarizeWindows = defineOperator(
  {
    name: "summarizeWindows",
    description: "Adds to each row a summary of its window.",
    inputs: ["series"],
    streamLimit: COUNTS_LATER_ROWS,
    parameters: { window, summarizers, key: p.keyNames },
  },
  (args, input) => overWindows(appending("summarizeWindows", input, args.summarizers(input), args.key), args.window),
);

const ADD_WINDOWS = {
  name: "addWindows",
  description: "Adds to each row the rows of its window, as an array.",
  inputs: ["series"],
  streamLimit: COUNTS_LATER_ROWS,
  parameters: { window, key: p.keyNames },
};

export const addWindows = defineOperator(ADD_WINDOWS, (args, input) =>
  overWindows(appending("addWindows", input, wholeRows(`window_${args.window.name}`, input), args.key), args.window),
);
