// A bigint that a function returns for a timestamp or an interval is nanoseconds. But Arrow holds those types in
// microseconds, and a vector's toArray() shows them so. A value that comes back as it was handed over keeps its unit.
import { type Column, viewOf } from "../columns/column.js";
import { type DataType, type Family, familyOf } from "../types/data-type.js";
import { warn } from "../warnings.js";

/** A column of a type that has no other nested in it. */
export interface Leaf {
  readonly type: DataType;
  readonly column: Column;
}

const TIMESTAMPS: readonly Family[] = ["timestamp", "timestamp_ntz"];
/** Microseconds from 1973 on. No count of nanoseconds equals one of these by chance. */
const DISTINCTIVE = 10n ** 14n;
/** Sizes within this factor of each other are likely in one unit: it is about the root of 1000. */
const SAME_UNIT_FACTOR = 30n;

/** Whether a bigint for this type means nanoseconds. */
export function isTemporal(type: DataType): boolean {
  return [...TIMESTAMPS, "date", "dayTimeInterval"].includes(familyOf(type));
}

/** The values for a temporal column, where the microseconds that came from `handed` are converted to nanoseconds. */
export function inNanoseconds(
  values: readonly unknown[],
  type: DataType,
  handed: readonly Leaf[],
  subject: string,
): readonly unknown[] {
  const family = familyOf(type);
  const isInterval = family === "dayTimeInterval";
  const handedValues = (families: readonly Family[]): BigInt64Array[] =>
    handed.filter((leaf) => families.includes(familyOf(leaf.type))).map(({ column }) => viewOf(column, BigInt64Array));
  const micros = handedValues(isInterval ? [family] : TIMESTAMPS);
  if (isInterval && areDifferences(values, handedValues(TIMESTAMPS))) warnOfMicroseconds(subject);
  if (micros.length === 0) return values;

  // Zero is the same in both units.
  const counts = values.filter((value): value is bigint => typeof value === "bigint" && value !== 0n);
  const largestHanded = micros.map(largestSize).reduce((a, b) => (a > b ? a : b));
  const mayBeHanded = counts.some((count) => absolute(count) <= largestHanded);
  const known = mayBeHanded ? distinctValues(micros) : new Set<bigint>();
  const scaled = (isMicros: (count: bigint) => boolean): unknown[] =>
    values.map((value) => (typeof value === "bigint" && isMicros(value) ? value * 1000n : value));

  // Every value was handed over: they are microseconds, unless they were handed over as nanoseconds too.
  if (mayBeHanded && counts.every((count) => known.has(count))) {
    const nanos = distinctValues(handedValues(["long"]));
    const isNanosToo = (count: bigint): boolean =>
      nanos.has(count) || (count % 1000n === 0n && known.has(count / 1000n));
    // A long of the same microseconds may lie beside a timestamp.
    if (!counts.every(isNanosToo) || (!isInterval && largestSize(counts) >= DISTINCTIVE)) return scaled(() => true);
    warnOfMicroseconds(subject);
    return values;
  }
  // Some values are new. Only the unmistakable ones are converted; new ones of a like size earn a warning.
  const isHanded = (count: bigint): boolean => !isInterval && absolute(count) >= DISTINCTIVE && known.has(count);
  const largest = largestSize(counts.filter((count) => !isHanded(count)));
  if (largest < largestHanded * SAME_UNIT_FACTOR && largest * SAME_UNIT_FACTOR > largestHanded)
    warnOfMicroseconds(subject);
  return mayBeHanded ? scaled(isHanded) : values;
}

/** Whether each value is a timestamp of its row, less another of that row or of the row before. */
function areDifferences(values: readonly unknown[], timestamps: readonly BigInt64Array[]): boolean {
  const isCount = (value: unknown): boolean => typeof value === "bigint" && value !== 0n;
  const isDifference = (value: unknown, row: number): boolean =>
    timestamps.some(
      (later) =>
        row < later.length &&
        timestamps.some((earlier) => [earlier[row], earlier[row - 1]].includes(later[row]! - (value as bigint))),
    );
  return values.some(isCount) && values.every((value, row) => !isCount(value) || isDifference(value, row));
}

function warnOfMicroseconds(subject: string): void {
  warn(
    "SUSPECT_TIME",
    `${subject} got bigints that look like microseconds, as a vector's toArray() shows timestamps and intervals. ` +
      "They are read as nanoseconds. If they are microseconds, multiply them by 1000n.",
  );
}

function distinctValues(columns: readonly BigInt64Array[]): Set<bigint> {
  const all = new Set<bigint>();
  for (const column of columns) for (const count of column) all.add(count);
  return all;
}

function absolute(count: bigint): bigint {
  return count < 0n ? -count : count;
}

function largestSize(counts: Iterable<bigint>): bigint {
  let largest = 0n;
  for (const count of counts) if (absolute(count) > largest) largest = absolute(count);
  return largest;
}
