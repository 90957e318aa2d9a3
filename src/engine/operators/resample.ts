import { uninitialized } from "../columns/arena.js";
import { fixedColumn } from "../columns/column.js";
import { encodeKeys, type Key } from "../columns/keys.js";
import { tableOf } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { SparkflintError } from "../errors.js";
import { rowsAround } from "../digests/nearest-rows.js";
import { columnIndices, keyColumns } from "../parameters/input-columns.js";
import { defineOperator, type Operator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { stateDigest } from "../digests/state-digest.js";
import { summarizeGroups } from "../aggregation/contexts.js";
import { summarizers } from "../summarizers/index.js";
import type { Buckets } from "../time/buckets.js";
import { sortByTime } from "../columns/sort.js";
import { checkedExtent, countBefore, intersect, isEmpty, span, type Span, widthOf } from "../time/span.js";
import { timesOf } from "../columns/times.js";
import { extentOf } from "../time/rows-in-span.js";
import { hasNanoseconds, type Schema } from "../types/schema.js";
import { checkRowCount, maxRows } from "./generated-rows.js";
import { grouped } from "./summarize-groups.js";
import type { Aggregate } from "../aggregation/aggregate.js";
import { byKey } from "./filters.js";

/** The ranges allow for one key's grid. Many keys multiply it, and this is what one worker can still hold. */
const MOST_ROWS_IN_RANGE = 20_000_000;

const RESAMPLE = {
  name: "resample",
  description: "One summary for each key and each bucket of time, labelled by its start.",
  inputs: ["series"],
  parameters: {
    frequency: p.required(p.frequency, "The length of a bucket, such as `5min`, `1day` or `1month`."),
    summarizers,
    key: p.keyNames,
    timeZone: { ...p.timeZone, doc: "The zone whose calendar the buckets follow." },
    gaps: p.withDefault(p.flag, false, "Adds the empty buckets between each key's first and last, with null results."),
    maxRows: { ...maxRows, doc: "The most buckets that `gaps` may span." },
  },
};

export const resample = defineOperator(RESAMPLE, (args, input) => {
  const buckets = args.frequency(args.timeZone);
  const summaries = byBucket("resample", input, args.summarizers(input), args.key, buckets);
  return args.gaps
    ? [
        summaries,
        withGaps(summaries.schema, keyColumns(summaries.schema, args.key, "resample's key"), buckets, args.maxRows),
      ]
    : summaries;
});

/** A row for each key and bucket that holds rows, labelled by its start. */
export function byBucket(
  name: string,
  input: Schema,
  aggregate: Aggregate,
  key: readonly string[],
  buckets: Buckets,
): Operator {
  const context = grouped(name, input, aggregate, key, hasNanoseconds(input) || buckets.startOf(1n) % 1000n !== 0n);
  const digest = stateDigest(context);
  return {
    ...context,
    extent: ([extent]) =>
      isEmpty(extent!)
        ? extent!
        : checkedExtent(span(buckets.startOf(buckets.indexOf(extent!.begin)), extent!.end), name),
    needs(served) {
      const [begin, end] = [
        buckets.startOf(firstFrom(buckets, served.begin)),
        buckets.startOf(firstFrom(buckets, served.end)),
      ];
      if (begin >= served.end || !digest || end - served.end <= widthOf(served)) return [[{ span: span(begin, end) }]];
      return [[{ span: span(begin, served.end) }, { span: span(served.end, end), digest }]];
    },
    run: ([rows]) => summarizeGroups(context, rows!, labelsOf(timesOf(rows!), buckets)),
  };
}

/** The first bucket that starts at or after a time. */
function firstFrom(buckets: Buckets, time: bigint): bigint {
  return buckets.indexOf(time - 1n) + 1n;
}

function labelsOf(times: BigInt64Array, buckets: Buckets): BigInt64Array {
  const labels = uninitialized(BigInt64Array, times.length);
  for (let row = 0; row < times.length;) {
    const index = buckets.indexOf(times[row]!);
    const end = countBefore(times, buckets.startOf(index + 1n));
    labels.fill(buckets.startOf(index), row, end);
    row = end;
  }
  return labels;
}

/** Adds a row of nulls for each empty bucket between two rows of a key. */
function withGaps(schema: Schema, key: Key, buckets: Buckets, limit: number): Operator {
  const needs = rowsAround(key);
  const countIn = ({ begin, end }: Span): bigint => firstFrom(buckets, end) - firstFrom(buckets, begin);
  return {
    schema,
    filters: [byKey(key)],
    reads: (wanted) => [[...wanted, ...columnIndices(key)]],
    generated(extent) {
      checkRowCount(countIn(extent), limit, "resample's grid");
      return Number(countIn(extent));
    },
    needs: (served) => [needs(served)],
    run([rows], served) {
      const grid = gridIn(buckets, intersect(served, extentOf(rows!)));
      const times = timesOf(rows!);
      const { ids, count } = encodeKeys([rows!], [key]);
      // Each row brings the buckets after its key's previous row, up to and with its own.
      const [from, to, passed] = [
        new Int32Array(times.length),
        new Int32Array(times.length),
        new Int32Array(count).fill(-1),
      ];
      let total = 0;
      ids[0]!.forEach((id, row) => {
        to[row] = countBefore(grid, times[row]! + 1n);
        from[row] = passed[id]! < 0 ? countBefore(grid, times[row]!) : passed[id]!;
        total += (passed[id] = to[row]) - from[row];
      });
      if (total > MOST_ROWS_IN_RANGE) {
        throw new SparkflintError(
          "TOO_LARGE",
          `resample's grid has ${total} rows within one range of time. Make the ranges smaller with repartition(n).`,
        );
      }
      const [labels, owners, values] = [
        new BigInt64Array(total),
        new Int32Array(total),
        new Int32Array(total).fill(-1),
      ];
      for (let row = 0, at = 0; row < times.length; row++) {
        for (let bucket = from[row]!; bucket < to[row]!; bucket++, at++) {
          labels[at] = grid[bucket]!;
          owners[at] = row;
          if (grid[bucket] === times[row]) values[at] = row;
        }
      }
      const others = rows!.columns
        .slice(1)
        .map((column, index) => takeColumn(column, index < key.length ? owners : values));
      return sortByTime(tableOf([fixedColumn(labels), ...others]));
    },
  };
}

/** The starts of the buckets within a span. */
function gridIn(buckets: Buckets, within: Span): BigInt64Array {
  if (isEmpty(within)) return new BigInt64Array();
  const first = firstFrom(buckets, within.begin);
  const length = Number(firstFrom(buckets, within.end) - first);
  const starts = new BigInt64Array(length).map((_, index) => buckets.startOf(first + BigInt(index)));
  return starts.filter((start, index) => start !== starts[index + 1]);
}
