import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { summarizers } from "../summarizers/index.js";
import { EVERY_EARLIER_ROW, overOwnRows } from "./frames.js";

export const addSummaryColumns = defineOperator("addSummaryColumns", { summarizers, key: p.keyNames }, (args, input) =>
  overOwnRows("addSummaryColumns", input, args.summarizers(input), args.key, EVERY_EARLIER_ROW),
);
