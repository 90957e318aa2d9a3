import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { summarizers } from "../summarizers/index.js";
import { wholeRows } from "../summarizers/rows.js";
import { window } from "../windows/window.js";
import { overOwnRows } from "./frames.js";

export const summarizeWindows = defineOperator(
  "summarizeWindows",
  { window, summarizers, key: p.keyNames },
  (args, input) => overOwnRows("summarizeWindows", input, args.summarizers(input), args.key, args.window),
);

export const addWindows = defineOperator("addWindows", { window, key: p.keyNames }, (args, input) =>
  overOwnRows("addWindows", input, wholeRows(`window_${args.window.name}`, input), args.key, args.window),
);
