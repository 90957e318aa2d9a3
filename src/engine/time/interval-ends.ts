// An interval often says only once, at its end, what holds for both ends: `1:00 - 2:00 PM`, `09:00 - 10:00 EST`.
import type { TimeParts } from "./grammar.js";

const HAS_MERIDIEM = /\d\s*[ap](\. ?)?m(?![a-z])/i;
const MINUTES_PER_DAY = 24 * 60;
/** ENTSO-E has put these after its intervals in summer too. */
const OF_BOTH_SEASONS = /^([CEW]E)T$/;

/** The start, with what only the end says. `texts` are the two as they were written. */
export function startBefore<Parts extends TimeParts & { forms?: readonly string[] }>(
  start: Parts,
  end: TimeParts,
  texts: readonly [start: string, end: string],
): Parts {
  const parts = { ...start, forms: [...(start.forms ?? []), "interval"] };
  if (start.hour === undefined) return parts;
  if ((start.offset ?? start.zone) === undefined) {
    parts.offset = end.offset;
    parts.zone = end.zone?.replace(OF_BOTH_SEASONS, "$1T/$1ST");
  }
  if (HAS_MERIDIEM.test(texts[1]) && !HAS_MERIDIEM.test(texts[0])) parts.hour = `${hourBefore(start, end)}`;
  return parts;
}

/** Of the two hours that a 12-hour clock may mean, the one that is less long before the end. */
function hourBefore(start: TimeParts, end: TimeParts): number {
  const minutesOf = ({ hour, minute }: TimeParts): number => 60 * Number(hour) + Number(minute ?? 0);
  const hour = Number(start.hour);
  const length = (minutesOf(end) - minutesOf(start) + MINUTES_PER_DAY) % MINUTES_PER_DAY;
  return hour >= 1 && hour <= 12 && length > MINUTES_PER_DAY / 2 ? (hour + 12) % 24 : hour;
}
