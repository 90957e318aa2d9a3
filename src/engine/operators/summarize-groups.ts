import { indicesOf, fieldLike, keyOf } from "../parameters/input-columns.js";
import { defineOperator, type Operator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { stateDigest } from "../aggregation/carried.js";
import { PREFIX_CURE } from "../summarizers/combinators.js";
import { type Context, summarizeGroups } from "../aggregation/contexts.js";
import { summarizers } from "../summarizers/index.js";
import { wholeRows } from "../summarizers/rows.js";
import { readsOf, type Summarizer } from "../aggregation/aggregate.js";
import { ALL_TIME, isEmpty, NO_TIME, span } from "../time/span.js";
import { timesOf } from "../columns/times.js";
import { hasNanoseconds, type Schema, timeField, withoutClash } from "../types/schema.js";

/** What all operators share whose rows are a label, a key and a summary. */
export function grouped(
  name: string,
  input: Schema,
  summarizer: Summarizer,
  keyNames: readonly string[],
  nanoseconds = hasNanoseconds(input),
): Context & Pick<Operator, "schema" | "reads"> {
  const key = keyOf(input, keyNames, `${name}'s key`);
  const schema = [timeField(nanoseconds), ...key.map((column) => fieldLike(column, column.name)), ...summarizer.fields];
  return {
    summarizer,
    key,
    width: input.length,
    schema: withoutClash(schema, name, PREFIX_CURE),
    reads: () => [[...indicesOf(key), ...readsOf(summarizer)]],
  };
}

function byCycle(name: string, input: Schema, summarizer: Summarizer, keyNames: readonly string[]): Operator {
  const context = grouped(name, input, summarizer, keyNames);
  return { ...context, run: ([rows]) => summarizeGroups(context, rows!, timesOf(rows!)) };
}

export const summarizeCycles = defineOperator("summarizeCycles", { summarizers, key: p.keyNames }, (args, input) =>
  byCycle("summarizeCycles", input, args.summarizers(input), args.key),
);

export const groupByCycle = defineOperator("groupByCycle", { key: p.keyNames }, (args, input) =>
  byCycle("groupByCycle", input, wholeRows("rows", input), args.key),
);

export const summarize = defineOperator("summarize", { summarizers, key: p.keyNames }, (args, input) => {
  const context = grouped("summarize", input, args.summarizers(input), args.key);
  const digest = stateDigest(context.summarizer, context.key, context.width);
  return {
    ...context,
    extent: ([own]) => (isEmpty(own!) ? NO_TIME : span(0n, 1n)),
    needs: () => [[{ span: ALL_TIME, digest }]],
    run: ([rows]) => summarizeGroups(context, rows!, new BigInt64Array(rows!.length)),
  };
});
