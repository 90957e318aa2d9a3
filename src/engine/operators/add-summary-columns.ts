import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { summarizers } from "../summarizers/index.js";
import { EVERY_EARLIER_ROW, overOwnRows } from "./frames.js";

const ADD_SUMMARY_COLUMNS = {
  name: "addSummaryColumns",
  description: "Adds to each row a summary of it and the earlier rows of its key.",
  inputs: ["series"],
  parameters: { summarizers, key: p.keyNames },
};

export const addSummaryColumns = defineOperator(ADD_SUMMARY_COLUMNS, (args, input) =>
  overOwnRows("addSummaryColumns", input, args.summarizers(input), args.key, EVERY_EARLIER_ROW),
);
