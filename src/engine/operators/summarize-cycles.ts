import { defineOperator, type Operator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { summarizeGroups } from "../aggregation/contexts.js";
import { summarizers } from "../summarizers/index.js";
import { wholeRows } from "../summarizers/rows.js";
import type { Aggregate } from "../aggregation/aggregate.js";
import { timesOf } from "../columns/times.js";
import type { Schema } from "../types/schema.js";
import { grouped } from "./summarize-groups.js";

function byCycle(name: string, input: Schema, aggregate: Aggregate, keyNames: readonly string[]): Operator {
  const context = grouped(name, input, aggregate, keyNames);
  return { ...context, run: ([rows]) => summarizeGroups(context, rows!, timesOf(rows!)) };
}

const SUMMARIZE_CYCLES = {
  name: "summarizeCycles",
  description: "One summary for each time and key.",
  inputs: ["series"],
  parameters: { summarizers, key: p.keyNames },
};

export const summarizeCycles = defineOperator(SUMMARIZE_CYCLES, (args, input) =>
  byCycle("summarizeCycles", input, args.summarizers(input), args.key),
);

const GROUP_BY_CYCLE = {
  name: "groupByCycle",
  description: "The rows of each time and key, as an array.",
  inputs: ["series"],
  parameters: { key: p.keyNames },
};

export const groupByCycle = defineOperator(GROUP_BY_CYCLE, (args, input) =>
  byCycle("groupByCycle", input, wholeRows("rows", input), args.key),
);
