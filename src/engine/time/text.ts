// Times in ISO 8601.
import { FRACTION, instantFromParts, ISO_OFFSET, type TimeParts, UNCHECKED_OFFSET, type WallClock } from "./grammar.js";

const CLOCK = String.raw`(?<hour>\d\d?)(?::?(?<minute>\d\d)(?::?(?<second>\d\d)(?:${FRACTION})?)?)?`;

function withOptionalClock(date: string): RegExp {
  return new RegExp(`^${date}(?:[T ]${CLOCK} ?${ISO_OFFSET}?)?$`, "i");
}

const EXTENDED_FORM = withOptionalClock(String.raw`(?<year>\d{4}|[+-]\d{4,7})(?:-(?<month>\d\d?)(?:-(?<day>\d\d?))?)?`);
const BASIC_FORM = withOptionalClock(String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)`);
const CLOCK_WITH_OFFSET = new RegExp(String.raw`([T ][\d:.,]+) ?${UNCHECKED_OFFSET}$`, "i");

/** Nanoseconds from ISO 8601 or Flint's date strings; undefined for any other text. An offset in the text wins. */
export function parseInstant(text: string, zone: WallClock): bigint | undefined {
  const trimmed = text.trim();
  const parts: TimeParts | undefined = (EXTENDED_FORM.exec(trimmed) ?? BASIC_FORM.exec(trimmed))?.groups;
  if (!parts) return undefined;
  const hasClockButNoDay = parts.hour !== undefined && parts.day === undefined;
  return hasClockButNoDay ? undefined : instantFromParts(parts, zone);
}

/** The text of a time without the offset after its clock. */
export function withoutOffset(text: string): string {
  return text.replace(CLOCK_WITH_OFFSET, "$1");
}
