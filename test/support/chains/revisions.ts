// Further columns of times, and what was known when.
import fc from "fast-check";
import type { TimeScale } from "./choices.js";
import { call, literal } from "./code.js";
import { appended, type Row, sameKey, type SlowSeries } from "./slow-series.js";

/** Ticks from a row's time, which the rows take in turn. */
export type Delays = readonly (number | null)[];

/** On time, a little late, revised much later, all at once long after, and known ahead. */
export const knownDelays = fc.constantFrom<Delays>(
  [0],
  [0, 1, 3],
  [0, 0, 2, 40, 7],
  [90, 15, 0, 127],
  [200],
  [-30, -2, 0, 9, 60],
);

/** Instants, short and long rows, and ones that are still open. */
export const endDelays = fc.constantFrom<Delays>(
  [0, 1],
  [1, 2, 0, 5],
  [0, 1, 2, 1, 3, 0, 60],
  [9, 18],
  [2, 0, 1, 1, 0, 2, null],
);

/** The series with a long of nanoseconds that lies one of the delays after each row's time. */
export function withDelayed(input: SlowSeries, name: string, delays: Delays, { step }: TimeScale): SlowSeries {
  const varied = input.columns.findLast(({ type }) => type === "int");
  const turn = `row.time / ${step}n${varied ? ` + BigInt(row[${literal(varied.name)}] ?? 0)` : ""}`;
  const code = `(row) => {
    const delay = ${literal(delays)}.at(Number((${turn}) % ${delays.length}n));
    if (delay === null) return null;
    const time = row.time + BigInt(delay) * ${step}n;
    return time === BigInt.asIntN(64, time) ? time : row.time;
  }`;
  const delayed = new Function(`return ${code}`)() as (row: Row) => bigint | null;
  const added = call(input, "addColumns", { [name]: ["long", { code }] });
  return appended(input, added, [{ name, type: "instant" }], (row) => ({ [name]: delayed(row) }));
}

/** Of each key and time, the last row that was known at `time`. */
export function knownAt(rows: readonly Row[], column: string, time: bigint, key: readonly string[] = []): Row[] {
  const known = rows.filter((row) => row[column] <= time);
  const supersedes = (other: Row, row: Row, isLater: boolean): boolean =>
    other.time === row.time &&
    sameKey(other, row, key) &&
    (isLater ? other[column] >= row[column] : other[column] > row[column]);
  return known.filter((row, at) => !known.some((other, otherAt) => supersedes(other, row, otherAt > at)));
}
