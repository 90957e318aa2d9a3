import { epochDay, NANOS_PER_SECOND, SECONDS_PER_DAY } from "./calendar.js";
import { parseOffset, type Zone } from "./zone.js";

/** The parts of a time as text gave them. What is left out takes its lowest value. */
export interface TimeParts {
  year?: string | undefined;
  month?: string | undefined;
  day?: string | undefined;
  hour?: string | undefined;
  minute?: string | undefined;
  second?: string | undefined;
  fraction?: string | undefined;
  offset?: string | undefined;
}

const DATE = String.raw`(?<year>\d{4}|[+-]\d{4,7})(?:-(?<month>\d\d?)(?:-(?<day>\d\d?))?)?`;
const BASIC_DATE = String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)`;
const CLOCK = String.raw`(?<hour>\d\d?)(?::?(?<minute>\d\d)(?::?(?<second>\d\d)(?:[.,](?<fraction>\d{1,9})0*)?)?)?`;
const OFFSET = String.raw`(?<offset>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)`;
const FORMS = [DATE, BASIC_DATE].map((date) => new RegExp(`^${date}(?:[T ]${CLOCK} ?${OFFSET}?)?$`, "i"));

/** Nanoseconds from ISO 8601 or Flint's date strings; undefined for any other text. An offset in the text wins. */
export function parseInstant(text: string, zone: Zone): bigint | undefined {
  const trimmed = text.trim();
  const parts: TimeParts | undefined = (FORMS[0]!.exec(trimmed) ?? FORMS[1]!.exec(trimmed))?.groups;
  return parts && (parts.hour === undefined || parts.day !== undefined) ? instantFromParts(parts, zone) : undefined;
}

/** Undefined where the parts name no time: February 30, or a time that the zone's clocks skip. */
export function instantFromParts(parts: TimeParts, zone: Zone): bigint | undefined {
  const [year, month, day] = [Number(parts.year ?? 1970), Number(parts.month ?? 1), Number(parts.day ?? 1)];
  const [hour, minute, second] = [Number(parts.hour ?? 0), Number(parts.minute ?? 0), Number(parts.second ?? 0)];
  if (!(month >= 1 && month <= 12 && day >= 1 && hour <= 23 && minute <= 59 && second <= 59)) return undefined;
  const days = epochDay(year, month, day);
  if (day > 28 && days >= epochDay(year, month + 1, 1)) return undefined;

  const wall = days * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
  let seconds: number | undefined;
  if (parts.offset !== undefined) seconds = wall - (parseOffset(parts.offset) ?? NaN);
  else seconds = parts.hour === undefined ? zone.firstInstantFrom(wall) : zone.instantAt(wall);
  if (seconds === undefined || Number.isNaN(seconds)) return undefined;
  return BigInt(seconds) * NANOS_PER_SECOND + (parts.fraction ? BigInt(parts.fraction.padEnd(9, "0")) : 0n);
}
