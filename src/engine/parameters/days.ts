// The parameters that choose days, and times of day.
import { NANOS_PER_SECOND, SECONDS_PER_DAY, weekdayOf } from "../time/calendar.js";
import { FRACTION, wallSeconds } from "../time/grammar.js";
import * as p from "./parameters.js";

const CLOCK_TIME = new RegExp(String.raw`^(\d\d?):([0-5]\d)(?::([0-5]\d)(?:${FRACTION})?)?$`);
const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;

/** Nanoseconds since midnight. */
export const clockTime = p.parameter("text", (value, role): bigint => {
  const [, hour, minute, second = "0", fraction = ""] = (typeof value === "string" && CLOCK_TIME.exec(value)) || [];
  if (!(Number(hour) < 24)) return p.refuse(value, role, 'a time of day from "00:00" to "23:59:59", such as "09:30"');
  const seconds = 3600 * Number(hour) + 60 * Number(minute) + Number(second);
  return BigInt(seconds) * NANOS_PER_SECOND + BigInt(fraction.padEnd(9, "0"));
});

export const weekday = p.parameter("integer", (value, role): number =>
  typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= 7
    ? value
    : p.refuse(value, role, "a weekday, from 1 for Monday to 7 for Sunday"),
);

/** Days since 1970-01-01. */
const date = p.parameter("text", (value, role): number => {
  const [, year, month, day] = (typeof value === "string" && DATE.exec(value)) || [];
  const seconds = wallSeconds(Number(year), Number(month), Number(day), 0, 0, 0);
  return Number.isNaN(seconds)
    ? p.refuse(value, role, 'a date as text, such as "2024-12-25"')
    : seconds / SECONDS_PER_DAY;
});

/** A list that may also be one text with commas between its items, as a list of names is in SQL. */
export function withCommas<Item>(list: p.Parameter<Item[]>): p.Parameter<Item[]> {
  const item = (text: string): unknown => (list.type === "integer" && /^\d+$/.test(text) ? Number(text) : text);
  const items = (text: string): unknown[] =>
    text
      .split(",")
      .map((part) => part.trim())
      .filter(Boolean)
      .map(item);
  return { ...list, parse: (value, role) => list.parse(typeof value === "string" ? items(value) : value, role) };
}

export const DAYS = {
  weekdays: p.optional(withCommas(p.listOf(weekday)), "The days of the week, where 1 is Monday. By default all seven."),
  holidays: p.withDefault(withCommas(p.anyListOf(date)), [], "Local dates to leave out, such as `2024-12-25`."),
};

/** Whether a local date, in days since 1970-01-01, is among the chosen ones. */
export function chosenDays({ weekdays, holidays }: p.Parsed<typeof DAYS>): (day: number) => boolean {
  const leftOut = new Set(holidays);
  return (day) => !leftOut.has(day) && (weekdays?.includes(weekdayOf(day)) ?? true);
}
