import { fixedColumn, viewOf } from "../columns/column.js";
import { sliceTable, type Table, tableOf } from "../columns/table.js";
import { SparkflintError } from "../errors.js";
import { rowsAround } from "../digests/nearest-rows.js";
import { allColumns, defineOperator, type Operator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { stateDigest } from "../digests/state-digest.js";
import { summarizeGroups } from "../aggregation/contexts.js";
import { summarizers } from "../summarizers/index.js";
import { wholeRows } from "../summarizers/rows.js";
import type { Aggregate } from "../aggregation/aggregate.js";
import { formatInstant } from "../time/calendar.js";
import { countBefore, hull } from "../time/span.js";
import { timesOf } from "../columns/times.js";
import { hasNanoseconds, nanosecondsField, type Schema } from "../types/schema.js";
import { grouped } from "./summarize-groups.js";
import { type Digest, withAllBeyond } from "../digests/digest.js";
import { BY_A_CLOCK } from "./stream-limits.js";

const side = p.oneOf("begin", "end");
const INTERVALS = {
  key: p.keyNames,
  inclusion: p.withDefault(side, "begin", "The closed end of each interval."),
  rounding: p.withDefault(side, "end", "The tick that labels each interval."),
};

type Intervals = p.Parsed<typeof INTERVALS>;

export const summarizeIntervals = defineOperator(
  {
    name: "summarizeIntervals",
    description: "One summary for each key and each interval between two times of the clock.",
    inputs: ["series", "clock"],
    streamLimit: BY_A_CLOCK,
    parameters: { summarizers, ...INTERVALS },
  },
  (args, input, clock) => [
    labelRows(input, args),
    summarizeLabels("summarizeIntervals", input, clock, args.summarizers(input), args),
  ],
);

const GROUP_BY_INTERVAL = {
  name: "groupByInterval",
  description: "The rows of each key and each interval between two times of the clock, as an array.",
  inputs: ["series", "clock"],
  streamLimit: BY_A_CLOCK,
  parameters: INTERVALS,
};

export const groupByInterval = defineOperator(GROUP_BY_INTERVAL, (args, input, clock) => [
  labelRows(input, args),
  summarizeLabels("groupByInterval", input, clock, wholeRows("rows", input), args),
]);

/** Appends each row's label, and drops the rows outside every interval. Rows stay at their own times. */
function labelRows(input: Schema, { inclusion, rounding }: Intervals): Operator {
  const clockNeeds = rowsAround([]);
  const closedEnd = inclusion === "end" ? 1n : 0n;
  return {
    schema: [...input, nanosecondsField("label")],
    filters: [allColumns(input)],
    reads: (wanted) => [wanted.filter((index) => index < input.length), []],
    extent: hull,
    needs: (served) => [[{ span: served }], clockNeeds(served)],
    run([rows, clock]) {
      const ticks = checkedTicks(clock!);
      const firstRowAt = (tick: bigint | undefined): number =>
        tick === undefined ? 0 : countBefore(timesOf(rows!), tick + closedEnd);
      const inside = sliceTable(rows!, firstRowAt(ticks[0]), firstRowAt(ticks.at(-1)));
      const times = timesOf(inside);
      const labels = new BigInt64Array(times.length);
      for (let row = 0, next = 1; row < times.length; row++) {
        while (inclusion === "end" ? ticks[next]! < times[row]! : ticks[next]! <= times[row]!) next++;
        labels[row] = ticks[rounding === "end" ? next : next - 1]!;
      }
      return tableOf([...inside.columns, fixedColumn(labels)]);
    },
  };
}

function checkedTicks(clock: Table): BigInt64Array {
  const ticks = timesOf(clock);
  const repeated = ticks.find((tick, index) => tick === ticks[index + 1]);
  if (repeated === undefined) return ticks;
  throw new SparkflintError(
    "INVALID_TIME",
    `The clock has the tick ${formatInstant(repeated)} twice. Keep one row for each time, as summarizeCycles(count()) does.`,
  );
}

/** Only one interval can reach into a span from beyond it, so a digest keeps only the rows with the nearest label. */
function summarizeLabels(
  name: string,
  input: Schema,
  clock: Schema,
  aggregate: Aggregate,
  { key, rounding }: Intervals,
): Operator {
  const label = input.length;
  const context = {
    ...grouped(name, input, aggregate, key, hasNanoseconds(input) || hasNanoseconds(clock)),
    width: label + 1,
  };
  const labelsOf = (rows: Table): BigInt64Array => viewOf(rows.columns[label]!, BigInt64Array);
  const labelled = (rows: Table, begin: bigint, end: bigint): Table =>
    sliceTable(rows, countBefore(labelsOf(rows), begin), countBefore(labelsOf(rows), end));
  const states = stateDigest(context, [label]);
  const nearest = (rows: Table): Table => {
    const kept = labelsOf(rows).at(rounding === "end" ? -1 : 0)!;
    const members = labelled(rows, kept, kept + 1n);
    return states ? states.reduce(members) : members;
  };
  const digest: Digest = { key: context.key, reduce: nearest, merge: nearest };
  const needs = withAllBeyond(rounding === "end" ? "before" : "after", digest);
  return {
    ...context,
    reads: (wanted) => [[...context.reads(wanted)[0]!, label]],
    needs: (served) => [needs(served)],
    run([rows], { begin, end }) {
      const members = labelled(rows!, begin, end);
      return summarizeGroups(context, members, labelsOf(members));
    },
  };
}
