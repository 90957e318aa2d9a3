// What resample, regrid and integrate share: the options that place their boundaries, and the size of their grid.
import { weekday } from "../parameters/days.js";
import { fieldLike, type InputColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import type { Alignment, Buckets, Frequency } from "../time/buckets.js";
import type { Span } from "../time/span.js";
import type { Field } from "../types/data-type.js";
import { hasNanoseconds, type Schema, timeField, withoutClash } from "../types/schema.js";
import { warn } from "../warnings.js";
import { msg, option } from "../wording.js";
import { byKey } from "./filters.js";
import { checkRowCount } from "./generated-rows.js";
import type { Computation } from "./operator.js";

export const bucketZone = { ...p.timeZone, doc: "The zone whose clock and calendar the buckets follow." };

export const ALIGNMENT = {
  offset: p.withDefault(p.signedDuration, "0s", "Moves every boundary by this much on the local clock."),
  weekStart: p.optional(weekday, "The day on which weeks start, from 1 for Monday, the default, to 7."),
  align: p.withDefault(
    p.oneOf("clock", "elapsed"),
    "clock",
    "Whether a frequency that divides a day follows the local clock, or counts elapsed time from the zone's 1970.",
  ),
};

export function bucketsFor(name: string, args: Alignment & { readonly frequency: Frequency }): Buckets {
  const buckets = args.frequency(args);
  if (args.weekStart !== undefined && !buckets.isWeekly)
    warn(
      "IGNORED_OPTION",
      msg`${name}'s ${option("weekStart")} has no effect. It takes a frequency in weeks, such as "1w".`,
    );
  return buckets;
}

/** An operator's `generated`. It counts one key's grid, and refuses a huge one before any row is moved. */
export function gridSize(name: string, buckets: Buckets, maxRows: number): (extent: Span) => number {
  return (extent) => {
    const count = buckets.countIn(extent);
    checkRowCount(count, maxRows, `${name}'s grid`);
    return Number(count);
  };
}

/**
 * Refuses a grid that its keys make huge. A survey cannot count keys. But a range that has each key's first and last row
 * knows the whole grid, before it makes a row. `extent` holds the spans of all keys.
 */
export function checkGridOfKeys(
  name: string,
  buckets: Buckets,
  maxRows: number,
  { count, extent, spanOf }: { count: number; extent: Span; spanOf: (key: number) => Span },
): void {
  if (count === 0 || BigInt(count) * buckets.countIn(extent) <= maxRows) return;
  let rows = 0n;
  for (let key = 0; key < count; key++) rows += buckets.countIn(spanOf(key));
  checkRowCount(rows, maxRows, `${name}'s grid for ${count.toLocaleString("en")} keys`);
}

/** What the operators share whose rows are a boundary, a key and some results. */
export function onGrid(
  name: string,
  input: Schema,
  key: readonly InputColumn[],
  results: readonly Field[],
  buckets: Buckets,
  maxRows: number,
): Pick<Computation, "schema" | "filters" | "generated"> {
  const time = timeField(hasNanoseconds(input) || buckets.needsNanoseconds);
  const schema = [time, ...key.map((column) => fieldLike(column, column.name)), ...results];
  return {
    schema: withoutClash(
      schema,
      name,
      "The time and the key come first by themselves. Leave them out, or rename them.",
    ),
    filters: [
      byKey(
        key,
        key.map((_, part) => 1 + part),
      ),
    ],
    generated: gridSize(name, buckets, maxRows),
  };
}
