import { columnsRead } from "../../aggregation/aggregate.js";
import { summarizeGrouping, summarizeGroups } from "../../aggregation/contexts.js";
import { groupByKey } from "../../columns/groups.js";
import { encodeKeys } from "../../columns/keys.js";
import { tableOf } from "../../columns/table.js";
import { takeColumn, takeInts } from "../../columns/take.js";
import { timesOf } from "../../columns/times.js";
import { edgeRows } from "../../digests/edge-rows.js";
import { stateDigest } from "../../digests/state-digest.js";
import { columnIndices } from "../../parameters/input-columns.js";
import * as p from "../../parameters/parameters.js";
import { summarizers } from "../../summarizers/index.js";
import { ALL_TIME, isEmpty, NO_TIME, span } from "../../time/span.js";
import { TIME } from "../../types/schema.js";
import { byKey } from "../filters.js";
import { appending, type Appending } from "../frames.js";
import { defineOperator, type Operator } from "../operator.js";
import { grouped } from "../summarize-groups.js";
import { NEEDS_THE_END } from "../stream-limits.js";
import { msg, option } from "../../wording.js";

const ADD_GROUP_SUMMARY = {
  name: "addGroupSummary",
  description: "Adds to each row the summary of its key's whole series.",
  inputs: ["series"],
  streamLimit: {
    ...NEEDS_THE_END,
    when: msg`without "time" in its ${option("key")}`,
    cure: "Use addSummaryColumns for the summary so far.",
  },
  parameters: {
    summarizers,
    key: { ...p.keyNames, doc: `${p.keyNames.doc} With \`time\` among them, a group lies within one time.` },
  },
};

/** Each key is summarized once and its result sent to the ranges, so all its rows get the very same digits. */
export const addGroupSummary = defineOperator(ADD_GROUP_SUMMARY, (args, input) => {
  const context = appending("addGroupSummary", input, args.summarizers(input), args.key);
  if (args.key.includes(TIME)) return withinCycles(context);
  const whole = grouped("addGroupSummary", input, context.aggregate, args.key);
  const states = stateDigest(whole);
  const summaries: Operator = {
    ...whole,
    extent: ([extent]) => (isEmpty(extent!) ? NO_TIME : span(0n, 1n)),
    needs: () => [[{ span: ALL_TIME, digest: states }]],
    run: ([rows]) => summarizeGroups(whole, rows!, new BigInt64Array(rows!.length)),
  };
  return [summaries, joinedByKey(context)];
});

/** Takes the series, and then a row of time, key and summary for each key. */
function joinedByKey({ schema, passThrough, key, width }: Appending): Operator {
  const summaryKey = key.map(({ type }, part) => ({ index: 1 + part, type }));
  const firstResult = 1 + key.length;
  // As a digest, the summaries are computed in one range. As plain rows, each range would compute them again.
  const digest = edgeRows("first", summaryKey, 1);
  return {
    schema,
    passThrough,
    inputs: [0, 1],
    filters: [byKey(key), byKey(summaryKey, columnIndices(key))],
    reads: (wanted) => [
      columnIndices(key),
      [...columnIndices(summaryKey), ...wanted.flatMap((index) => (index < width ? [] : firstResult + index - width))],
    ],
    needs: (served) => [[{ span: served }], [{ span: ALL_TIME, digest }]],
    run([rows, summaries]) {
      const { ids, count } = encodeKeys([rows!, summaries!], [key, summaryKey]);
      const summaryOfKey = new Int32Array(count).fill(-1);
      ids[1]!.forEach((id, row) => (summaryOfKey[id] = row));
      const matches = takeInts(summaryOfKey, ids[0]!, true);
      const results = summaries!.columns.slice(firstResult).map((column) => takeColumn(column, matches));
      return tableOf([...rows!.columns, ...results]);
    },
  };
}

/** A range holds whole cycles, so nothing travels. */
function withinCycles(context: Appending): Operator {
  const others = context.key.filter(({ index }) => index > 0);
  return {
    ...context,
    filters: [byKey(others)],
    reads: () => [[...columnIndices(others), ...columnsRead(context.aggregate)]],
    run([rows]) {
      const grouping = groupByKey(rows!, others, timesOf(rows!));
      const results = summarizeGrouping(context, rows!, grouping);
      return tableOf([...rows!.columns, ...results.map((column) => takeColumn(column, grouping.groupOfRow))]);
    },
  };
}
