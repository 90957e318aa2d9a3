import { defineOperator, type Operator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { summarizeGroups } from "../aggregation/contexts.js";
import { summarizers } from "../summarizers/index.js";
import { wholeRows } from "../summarizers/rows.js";
import type { Aggregate } from "../aggregation/aggregate.js";
import { timesOf } from "../columns/times.js";
import type { Schema } from "../types/schema.js";
import { grouped } from "./summarize-groups.js";

function byCycle(name: string, input: Schema, summarizer: Aggregate, keyNames: readonly string[]): Operator {
  const context = grouped(name, input, summarizer, keyNames);
  return { ...context, run: ([rows]) => summarizeGroups(context, rows!, timesOf(rows!)) };
}

export const summarizeCycles = defineOperator("summarizeCycles", { summarizers, key: p.keyNames }, (args, input) =>
  byCycle("summarizeCycles", input, args.summarizers(input), args.key),
);

export const groupByCycle = defineOperator("groupByCycle", { key: p.keyNames }, (args, input) =>
  byCycle("groupByCycle", input, wholeRows("rows", input), args.key),
);
