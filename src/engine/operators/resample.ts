import { uninitialized } from "../columns/arena.js";
import { keyColumns } from "../parameters/input-columns.js";
import { defineOperator, type Operator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import type { Need } from "../digests/digest.js";
import { stateDigest } from "../digests/state-digest.js";
import { summarizeGroups } from "../aggregation/contexts.js";
import { summarizers } from "../summarizers/index.js";
import { type Buckets, ceiling } from "../time/buckets.js";
import { checkedExtent, countBefore, isEmpty, span, widthOf } from "../time/span.js";
import { timesOf } from "../columns/times.js";
import { hasNanoseconds, type Schema } from "../types/schema.js";
import { maxRows } from "./generated-rows.js";
import { ALIGNMENT, bucketsFor, bucketZone } from "./grid-options.js";
import { withGaps } from "./resample-gaps.js";
import { grouped } from "./summarize-groups.js";
import type { Aggregate } from "../aggregation/aggregate.js";
import { msg, option } from "../wording.js";

const side = p.oneOf("left", "right");

/** Which of its two boundaries a bucket holds, and which is its time. */
type Sides = Readonly<Record<"closed" | "label", "left" | "right">>;

const gaps: p.Parameter<boolean | "all"> = {
  ...p.parameter("boolean", (value, role) =>
    typeof value === "boolean" || value === "all" ? value : p.refuse(value, role, 'true, false or "all"'),
  ),
  choices: ["all"],
};

const RESAMPLE = {
  name: "resample",
  description: "One summary for each key and each bucket of time, labelled by its start.",
  inputs: ["series"],
  streamLimit: {
    when: msg`with ${option("gaps")}`,
    reason: "An empty bucket counts only once its key has a later row, which may come at any time.",
    cure: msg`Leave out ${option("gaps")}.`,
  },
  parameters: {
    frequency: p.required(p.frequency, "The length of a bucket, such as `5min`, `1day` or `1month`."),
    summarizers,
    key: p.keyNames,
    timeZone: bucketZone,
    gaps: p.withDefault(
      gaps,
      false,
      "Adds the empty buckets between each key's first and last, with null results. With `all`, every key gets " +
        "every bucket from the whole series' first to its last.",
    ),
    maxRows: { ...maxRows, doc: "The most buckets that `gaps` may span. With `all`, also the most rows for all keys." },
    ...ALIGNMENT,
    closed: p.withDefault(side, "left", "The end of a bucket that holds the rows which are exactly on a boundary."),
    label: p.withDefault(side, "left", "The end of a bucket that is its time."),
  },
};

export const resample = defineOperator(RESAMPLE, (args, input) => {
  const buckets = bucketsFor("resample", args);
  const summaries = byBucket("resample", input, args.summarizers(input), args.key, buckets, args);
  if (!args.gaps) return summaries;
  const key = keyColumns(summaries.schema, args.key, "resample's key");
  return [summaries, withGaps(summaries.schema, key, buckets, args.gaps === "all", args.maxRows)];
});

/** A row for each key and bucket that holds rows. */
export function byBucket(
  name: string,
  input: Schema,
  aggregate: Aggregate,
  key: readonly string[],
  buckets: Buckets,
  sides: Sides = { closed: "left", label: "left" },
): Operator {
  const context = grouped(name, input, aggregate, key, hasNanoseconds(input) || buckets.needsNanoseconds);
  const digest = stateDigest(context);
  const labels = new Labels(buckets, sides);
  return {
    ...context,
    extent: ([extent]) =>
      isEmpty(extent!)
        ? extent!
        : checkedExtent(span(labels.of(extent!.begin), labels.of(extent!.end - 1n) + 1n), name),
    needs(served): Need[][] {
      const [begin, end] = [labels.firstTimeFrom(served.begin), labels.firstTimeFrom(served.end)];
      if (!digest || begin >= end) return [[{ span: span(begin, end) }]];
      // What lies beyond the span is part of one bucket. Where that is long, its state is enough.
      const from = served.begin - begin > widthOf(served) ? served.begin : begin;
      const to = end - served.end > widthOf(served) ? served.end : end;
      const needs = [{ span: span(begin, from), digest }, { span: span(from, to) }, { span: span(to, end), digest }];
      return [needs.filter((need) => !isEmpty(need.span))];
    },
    folding: digest?.folding,
    run: ([rows]) => summarizeGroups(context, rows!, labels.ofEach(timesOf(rows!))),
  };
}

/** The label of the bucket that a time falls in. */
class Labels {
  /** Times are whole nanoseconds, so (a, b] is [a + 1, b + 1). */
  private readonly delay: bigint;
  private readonly isRight: boolean;

  constructor(
    private readonly buckets: Buckets,
    { closed, label }: Sides,
  ) {
    this.delay = closed === "right" ? 1n : 0n;
    this.isRight = label === "right";
  }

  of(time: bigint): bigint {
    return this.isRight ? this.buckets.next(time - this.delay) : this.buckets.floor(time - this.delay);
  }

  /** The first time whose label is this one or later. */
  firstTimeFrom(label: bigint): bigint {
    return (this.isRight ? this.buckets.floor(label - 1n) : ceiling(this.buckets, label)) + this.delay;
  }

  ofEach(times: BigInt64Array): BigInt64Array {
    const labels = uninitialized(BigInt64Array, times.length);
    for (let row = 0; row < times.length;) {
      const label = this.of(times[row]!);
      const end = countBefore(times, this.firstTimeFrom(label + 1n));
      labels.fill(label, row, end);
      row = end;
    }
    return labels;
  }
}
