// The functions of dates and timestamps. The zone is UTC.
import type { Column } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { civilDate, epochDay } from "../time/calendar.js";
import { Zone } from "../time/zone.js";
import { isIntegral } from "../types/data-type.js";
import { timeField } from "../types/schema.js";
import { asTyped } from "../values/convert-times.js";
import { byRow, cast, floored, multiplied } from "./casts.js";
import { asDoubles, type Integers } from "./kernels/integers.js";
import { columnOf, type Values, type Vector, vectorOf, mapDoubles } from "./kernels/vector.js";
import { MICROS_IN } from "./syntax/literals.js";
import { retyped, strict, type Term, Unsupported } from "./term.js";
import { isTime, refuseTypes } from "./types.js";

export function asTime(term: Term, type: "date" | "timestamp"): Term {
  return isTime(term.type) || term.type === "string" || term.type === "void" ? cast(term, type) : refuseTypes([term]);
}

function ofIntegers(term: Term, type: string, compute: (value: number) => number): Term {
  return strict<[Integers]>(type, [term], ([values]) => mapDoubles(asDoubles(values), compute));
}

function modulo(value: number, by: number): number {
  return value - Math.floor(value / by) * by;
}

/** Rows are in time order, so most have the day of the row before. */
function ofDay(term: Term, type: string, compute: (days: number) => number): Term {
  let [latest, result] = [0, compute(0)];
  return ofIntegers(asTime(term, "date"), type, (days) => {
    if (days !== latest) [latest, result] = [days, compute(days)];
    return result;
  });
}

/** From 0 for Monday. 1970 began on a Thursday. */
const weekday = (days: number): number => modulo(days + 3, 7);

export const DATE_FIELDS: Readonly<Record<string, (days: number) => number>> = {
  year: (days) => civilDate(days).year,
  quarter: (days) => Math.ceil(civilDate(days).month / 3),
  month: (days) => civilDate(days).month,
  day: (days) => civilDate(days).day,
  dayofmonth: (days) => civilDate(days).day,
  dayofyear: (days) => days - epochDay(civilDate(days).year, 1, 1) + 1,
  dayofweek: (days) => weekday(days + 1) + 1,
  weekday,
};

export function dateField(term: Term, field: (days: number) => number): Term {
  return ofDay(term, "integer", field);
}

export function clockField(term: Term, unit: bigint, count: number): Term {
  return ofIntegers(floored(asTime(term, "timestamp"), unit, "long"), "integer", (steps) => modulo(steps, count));
}

/** The first day of the period of so many months. */
function monthsStart(months: number): (days: number) => number {
  return (days) => {
    const { year, month } = civilDate(days);
    return epochDay(year, month - ((month - 1) % months), 1);
  };
}

const PERIOD_STARTS: Readonly<Record<string, (days: number) => number>> = {
  WEEK: (days) => days - weekday(days),
  MONTH: monthsStart(1),
  QUARTER: monthsStart(3),
  YEAR: monthsStart(12),
};

function constantText(term: Term, what: string): string {
  const value = term.constant?.value;
  if (typeof value === "string") return value;
  throw new Unsupported(`unless its ${what} is constant text`);
}

/** `date_trunc`. */
export function truncated(unit: Term, term: Term): Term {
  const [name, time] = [constantText(unit, "unit").toUpperCase(), asTime(term, "timestamp")];
  if (Object.hasOwn(PERIOD_STARTS, name)) return cast(ofDay(time, "date", PERIOD_STARTS[name]!), "timestamp");
  if (!Object.hasOwn(MICROS_IN, name)) throw new Unsupported("for this unit");
  const step = MICROS_IN[name as keyof typeof MICROS_IN];
  return multiplied(floored(time, step, "long"), step, "timestamp");
}

/** `unix_micros` and its like. */
export function sinceEpoch(term: Term, unit: bigint): Term {
  if (term.type !== "timestamp") refuseTypes([term]);
  return unit === 1n ? retyped(term, "long") : floored(term, unit, "long");
}

/** `timestamp_micros` and its like. */
export function fromEpoch(term: Term, unit: bigint): Term {
  return isIntegral(term.type) ? multiplied(term, unit, "timestamp", unit > 1n) : refuseTypes([term]);
}

/** `flint_timestamp`. */
export function fromNanoseconds(term: Term): Term {
  if (term.type === "timestamp" || term.type === "timestamp_ntz") return term;
  if (term.type !== "long") refuseTypes([term]);
  const kernel = ([values]: [Integers]): Values =>
    asMicroseconds(columnOf({ values, valid: undefined }, "long")).values;
  return strict("timestamp", [term], kernel, { timeStep: term.timeStep && 1000n * term.timeStep });
}

/** Longs of nanoseconds as timestamps, floored, with no bigint made. */
export function asMicroseconds(nanos: Column): Vector {
  return vectorOf(asTyped(tableOf([nanos]), [timeField(false)]).columns[0]!, "timestamp");
}

/** `from_utc_timestamp`: the instant whose clock in UTC reads what this one's does in the zone. */
export function onClockOf(term: Term, zoneName: Term): Term {
  const name = constantText(zoneName, "zone");
  // Java and Node give letters such as CST different zones.
  if (!/\/|^UTC$|^[+-]\d\d:\d\d$/.test(name)) throw new Unsupported('unless its zone is named like "America/New_York"');
  const zone = new Zone(name);
  const shift = (micros: bigint): bigint => {
    const second = Number(micros / MICROS_IN.SECOND) - Number(micros % MICROS_IN.SECOND < 0n);
    return micros + BigInt(zone.offsetAt(second)) * MICROS_IN.SECOND;
  };
  // Each has its own edition of the zones' rules.
  return byRow(asTime(term, "timestamp"), "timestamp", (micros) => shift(micros as bigint), { mayDiffer: true });
}
