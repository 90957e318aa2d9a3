// Conversions of one time, for programs and for their functions in the workers.
import * as p from "../../engine/parameters/parameters.js";
import { floorDivide } from "../../engine/time/calendar.js";
import { EARLIEST, LATEST } from "../../engine/time/span.js";
import { parseInstant } from "../../engine/time/text.js";
import { UTC, type Zone } from "../../engine/time/zone.js";
import { isA } from "../../engine/types/kinds.js";
import { instantOf } from "../../engine/values/build-column.js";
import { quote, SparkflintError } from "../../engine/errors.js";

/** A time as a Date, which holds milliseconds: what is finer is dropped, towards the past. Null gives null. */
export function toDate(nanos: bigint): Date;
export function toDate(nanos: bigint | null): Date | null;
export function toDate(nanos: bigint | null): Date | null {
  if (nanos === null) return null;
  const date = typeof nanos === "bigint" ? new Date(Number(floorDivide(nanos, 1_000_000n))) : undefined;
  return date && !Number.isNaN(date.getTime()) ? date : p.refuse(nanos, "toDate's time", "a bigint of nanoseconds");
}

export interface ToTimeOptions {
  /** The zone of text that names none. By default UTC. */
  readonly timeZone?: string;
}

/** A zone is slow to make, and a function may ask for one at every row. */
const zones = new Map<unknown, Zone>();
const MOST_ZONES = 100;

const OPTIONS = {
  timeZone: p.parameter("timeZone", (name, role): Zone => {
    if (zones.size > MOST_ZONES) zones.clear();
    if (!zones.has(name)) zones.set(name, p.timeZone.parse(name, role));
    return zones.get(name)!;
  }),
};

/** Text or a Date as a time: a bigint of nanoseconds. A time that the clocks show twice is the earlier. Null gives null. */
export function toTime(value: string | Date, options?: ToTimeOptions): bigint;
export function toTime(value: string | Date | null, options?: ToTimeOptions): bigint | null;
export function toTime(value: string | Date | null, options?: ToTimeOptions): bigint | null {
  // Not an object is the index of `list.map(toTime)`, or a slip.
  if (typeof options === "string") p.refuse(options, "toTime's options", 'an object, as in { timeZone: "Asia/Tokyo" }');
  const zone = p.isRecord(options) ? p.parseArguments(OPTIONS, options, "toTime").timeZone : UTC;
  if (value === null) return null;
  if (typeof value !== "string" && !isA(value, "Date")) return p.refuse(value, "toTime's value", "text or a Date");
  const nanos = typeof value === "string" ? parseInstant(value, zone) : instantOf(value);
  if (nanos !== undefined && nanos >= EARLIEST && nanos <= LATEST) return nanos;
  throw new SparkflintError(
    "INVALID_TIME",
    `toTime got ${quote(value)}, which is no time from 1677 to 2262 in the zone ${zone.name}. Give one such as "2024-01-31 09:30".`,
  );
}
