import type { Field } from "../types/data-type.js";
import { TIME_UNIT_KEY } from "../types/schema.js";
import { floorDivide, NANOS_PER_DAY } from "../time/calendar.js";
import type { TimeOptions } from "./convert-times.js";
import { EARLIEST, larger, LATEST, smaller, type Span } from "../time/span.js";

/**
 * The least and the greatest of a time column's stored numbers that may lie in the span, so that a scan can skip the
 * others. No zone is a day away from UTC, so a wall clock gets a day more at each end. Null where they have no order.
 */
export function roughBounds(time: Field, options: TimeOptions, { begin, end }: Span): [string, string] | null {
  const unit = storedUnit(time, options);
  if (unit === undefined) return null;
  const slack = time.type === "integer" ? 0n : NANOS_PER_DAY;
  // With no bound set, a time that is out of range must still be read, and reported.
  return [
    `${begin <= EARLIEST ? EARLIEST : larger(EARLIEST, floorDivide(begin - slack, unit))}`,
    `${end > LATEST ? LATEST : smaller(LATEST, floorDivide(end + slack, unit))}`,
  ];
}

/** The nanoseconds in one of the column's numbers. Undefined for a column that gets no rough bounds. */
function storedUnit({ type, metadata }: Field, { timeUnit, dateFormat }: TimeOptions): bigint | undefined {
  if (type === "date") return NANOS_PER_DAY;
  if (type === "timestamp_ntz") return 1000n;
  if (dateFormat !== undefined) return undefined;
  if (type === "long" && metadata[TIME_UNIT_KEY] === "ns") return 1n;
  return type === "integer" && typeof timeUnit === "bigint" ? timeUnit : undefined;
}
