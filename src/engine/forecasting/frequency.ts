import { SparkflintError } from "../errors.js";
import * as p from "../parameters/parameters.js";
import { parseFrequency } from "../time/buckets.js";
import { NANOS_PER_DAY } from "../time/calendar.js";
import { PARTS_PER_MONTH } from "../time/duration.js";
import { msg, type Wording } from "../wording.js";

/** The distance from one step of a series to the next. */
export type Frequency =
  | { readonly unit: "month" | "day"; readonly count: number }
  | { readonly unit: "elapsed"; readonly nanos: bigint }
  | { readonly unit: "businessDay" | "rows" };

const NANOS_PER_HOUR = NANOS_PER_DAY / 24n;

/** As `resample` reads it: days and longer follow the calendar, and `24h` is elapsed time. */
function readFrequency(text: string, role: Wording): Frequency {
  const { monthParts, shortestUnit = 0n } = parseFrequency(text, role);
  if (monthParts > 0n) return { unit: "month", count: Number(monthParts / PARTS_PER_MONTH) };
  const nanos = p.positiveDuration.parse(text, role);
  const isDays = shortestUnit >= NANOS_PER_DAY && nanos % NANOS_PER_DAY === 0n;
  return isDays ? { unit: "day", count: Number(nanos / NANOS_PER_DAY) } : { unit: "elapsed", nanos };
}

export const frequency: p.Parameter<Frequency> = p.parameter("frequency", (value, role) => {
  if (value === "businessDay" || value === "rows") return { unit: value };
  try {
    return readFrequency(p.text.parse(value, role), role);
  } catch (error) {
    if (!(error instanceof SparkflintError)) throw error;
    throw p.invalid(msg`${error} A model also takes "businessDay" and "rows".`);
  }
});

/** The steps in a year, a week or a day, where one of those is the usual season. */
export function usualPeriod(step: Frequency): number {
  switch (step.unit) {
    case "month":
      return step.count === 1 ? 12 : step.count === 3 ? 4 : 1;
    case "day":
      return step.count === 1 ? 7 : 1;
    case "elapsed":
      return step.nanos === NANOS_PER_HOUR ? 24 : step.nanos === NANOS_PER_DAY ? 7 : 1;
    case "businessDay":
      return 5;
    case "rows":
      return 1;
  }
}

export function frequencyText(step: Frequency): string {
  if (step.unit === "elapsed") return `${Number(step.nanos) / 1e9}s`;
  return "count" in step ? `${step.count}${step.unit}` : step.unit;
}
