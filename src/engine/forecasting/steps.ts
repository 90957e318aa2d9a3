// From one key's times to the numbered steps on which a model works.
import { Failure } from "../models/model.js";
import { formatInstant } from "../time/calendar.js";
import type { LocalClock } from "../time/local-clock.js";
import { type Frequency, frequencyText } from "./frequency.js";
import { type BusinessDays, dayRuler, type Months, type Ruler, skipsWeekends } from "./rulers.js";

export interface Steps {
  /** Undefined where none was given and there is only one row. */
  readonly frequency: Frequency | undefined;
  /** For each row, its step. The first row's is 0. */
  readonly ofRow: readonly number[];
  timeOf(step: number): bigint;
}

export interface StepOptions {
  readonly frequency: Frequency | undefined;
  readonly clock: LocalClock;
  readonly months: Months;
  readonly businessDays: BusinessDays;
}

const DAY_CURE = "give the time zone in which they have one time of day";
const RESAMPLE_CURE = "Resample the series first";

/** `times` ascend, and are not empty. */
export function findSteps(times: BigInt64Array, options: StepOptions): Steps | Failure {
  const { frequency, clock } = options;
  if (frequency?.unit === "rows" || (!frequency && times.length === 1))
    return { frequency, ofRow: [...times.keys()], timeOf: (step) => times[step]! };
  for (let row = 1; row < times.length; row++) {
    if (times[row] !== times[row - 1]) continue;
    const cure = "Add the column that tells them apart to the key, or resample the series first.";
    return new Failure("duplicateTimes", `Two rows have the time ${formatInstant(times[row]!)} UTC. ${cure}`);
  }
  if (frequency?.unit === "elapsed") return elapsedSteps(times, frequency.nanos);

  const days = dayRuler(times, clock);
  if (!days) {
    if (!frequency)
      return elapsedSteps(times, commonest(Array.from(times.subarray(1), (time, row) => time - times[row]!)));
    return new Failure("irregular", `The times are not whole days apart. ${RESAMPLE_CURE}, or ${DAY_CURE}.`);
  }
  const months = !frequency || frequency.unit === "month" ? options.months.ruler(days) : undefined;
  return calendarSteps(times, frequency ?? inferred(days, months), days, months, options.businessDays);
}

function inferred(days: Ruler, months: Ruler | undefined): Frequency {
  const { marks } = months ?? days;
  const count = commonest(marks.slice(1).map((mark, row) => mark - marks[row]!));
  if (months) return { unit: "month", count };
  return count === 1 && skipsWeekends(days) ? { unit: "businessDay" } : { unit: "day", count };
}

/** The least among equals. */
function commonest<Distance extends number | bigint>(distances: readonly Distance[]): Distance {
  if (distances.every((distance) => distance === distances[0])) return distances[0]!;
  const counts = new Map<Distance, number>();
  for (const distance of distances) counts.set(distance, (counts.get(distance) ?? 0) + 1);
  return [...counts].reduce((a, b) => (b[1] > a[1] || (b[1] === a[1] && b[0] < a[0]) ? b : a))[0];
}

function offSteps(time: bigint, frequency: Frequency, cure: string): Failure {
  const cause = `The time ${formatInstant(time)} UTC is off the steps of ${frequencyText(frequency)} from the first`;
  return new Failure("irregular", `${cause}. ${RESAMPLE_CURE}, or ${cure}.`);
}

function elapsedSteps(times: BigInt64Array, nanos: bigint): Steps | Failure {
  const [first, frequency] = [times[0]!, { unit: "elapsed", nanos } as const];
  const stray = times.find((time) => (time - first) % nanos !== 0n);
  if (stray !== undefined) return offSteps(stray, frequency, `if the rows are days or months apart, ${DAY_CURE}`);
  return {
    frequency,
    ofRow: Array.from(times, (time) => Number((time - first) / nanos)),
    timeOf: (step) => first + BigInt(step) * nanos,
  };
}

function calendarSteps(
  times: BigInt64Array,
  frequency: Frequency,
  days: Ruler,
  months: Ruler | undefined,
  businessDays: BusinessDays,
): Steps | Failure {
  const ruler =
    frequency.unit === "month" ? months : frequency.unit === "businessDay" ? businessDays.ruler(days) : days;
  if (!ruler) {
    const cause =
      frequency.unit === "month" ? "The times are not on one day of the month" : "A time is on a weekend or a holiday";
    return new Failure("irregular", `${cause}. ${RESAMPLE_CURE}, leave such rows out, or give another frequency.`);
  }
  const [first, count] = [ruler.marks[0]!, "count" in frequency ? frequency.count : 1];
  const ofRow = ruler.marks.map((mark) => (mark - first) / count);
  const stray = ofRow.findIndex((step) => !Number.isInteger(step));
  if (stray >= 0) return offSteps(times[stray]!, frequency, "give another frequency");
  return { frequency, ofRow, timeOf: (step) => ruler.timeOf(first + step * count) };
}
