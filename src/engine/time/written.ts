// Times as people and programs write them, where no pattern is given.
import { FIRST_TWO_DIGIT_YEAR, instantFromParts, resolveParts, type TimeParts, type WallClock } from "./grammar.js";
import { startBefore } from "./interval-ends.js";
import { monthNumber } from "./month-names.js";
import {
  CLOCK_FORMS,
  COMPACT_CLOCK_FORMS,
  type Form,
  OTHER_FORMS,
  PLAIN_FORMS,
  WRAPPINGS,
  ZONE_AT_END,
} from "./written-forms.js";
import { namesZone } from "./zone-names.js";

export interface WrittenTime extends TimeParts {
  /** The names of the form, and of what stands around it. */
  forms: readonly string[];
  /** The day and the month as they were written, where the form does not tell which is which. */
  dayAndMonth?: readonly [first: string, second: string];
  /** It has three short numbers, as `13/01/24` does, of which the first could also be the year. */
  mayStartWithYear?: boolean;
}

/** In characters. The plain forms may be padded with spaces. */
const LONGEST_PLAIN = 10_000;
const LONGEST_OTHER = 160;
const PLAIN = ["plain"];

/** What may part the two ends of an interval. */
const BETWEEN_ENDS = / +(?:[-–—~]|to) +|[-–/,] ?/g;
/** With no spaces around its dash, the start has no seconds unless the end has. Else the end would be an offset. */
const CLOCK_INTERVAL = /^(?:(\d\d?:\d\d(?: ?[ap]m)?|[\d:]{7,8}(?=-[\d:]{7}))-|(.+?) ?(?: - |–| to ) ?)(\d\d?:\d\d.*)$/i;
const ISO_DURATION = /^P[\dT][\dYMWDTHS.]+$/;

/** Undefined for text that has the form of no time. The parts may still name none, as February 30 does. */
export function writtenTime(text: string): WrittenTime | undefined {
  const plain = plainTime(text);
  if (plain || text.length > LONGEST_OTHER || !/\d/.test(text)) return plain;
  return singleTime(text) ?? startOfInterval(text, singleTime);
}

/** The same, for the forms that nothing else looks like. */
export function plainTime(text: string): WrittenTime | undefined {
  return text.length > LONGEST_PLAIN ? undefined : matchAny(PLAIN_FORMS, text);
}

/** A clock with no date, or the start of an interval between two. */
export function writtenClock(text: string): WrittenTime | undefined {
  if (text.length > LONGEST_OTHER) return undefined;
  const [, joined, spaced = joined, end] = CLOCK_INTERVAL.exec(text) ?? [];
  if (spaced === undefined) return singleClock(text) ?? wholeHour(text);
  const start = singleClock(spaced);
  return start && startBefore(start, singleClock(end!) ?? {}, [spaced, end!]);
}

/** A clock of only digits, which may have lost its leading zeros: 2 digits for HH, 4 for HHmm, 6 and 9 for more. */
export function compactClock(text: string, digits: number): WrittenTime | undefined {
  if (!/^\d+$/.test(text) || text.length > digits) return undefined;
  return matchAny(COMPACT_CLOCK_FORMS, text.padStart(digits, "0").padEnd(4, "0"));
}

/** Puts the day and the month in their places. Undefined where that takes a `dayFirst` that is not known. */
export function inOrder(time: WrittenTime | undefined, dayFirst: boolean | undefined): TimeParts | undefined {
  if (!time?.dayAndMonth) return time;
  const [first, second] = time.dayAndMonth;
  if (dayFirst === undefined && Number(first) !== Number(second)) return undefined;
  time.day = dayFirst ? first : second;
  time.month = dayFirst ? second : first;
  return time;
}

/** Nanoseconds, for text in any form that leaves no doubt about its day and its month. */
export function parseWritten(text: string, clock: WallClock): bigint | undefined {
  const time = writtenTime(text.trim());
  return time && !time.dayAndMonth ? instantFromParts(time, clock) : undefined;
}

/** Without what programs put around a time, and with the names of that. */
export function unwrapped(text: string): { bare: string; names: string[] } {
  const names: string[] = [];
  let bare = text;
  for (const { name, expression, bare: replacement = (first: string) => first } of WRAPPINGS) {
    if (!expression.test(bare)) continue;
    bare = bare.replace(expression, (_, first: string, second: string) => replacement(first, second));
    names.push(name);
  }
  return { bare, names };
}

/** For `a - b`, `a/b`, `a/PT1H` and `[a, b)`, where `read` reads both ends. The second may also be a clock alone. */
export function startOfInterval<Parts extends TimeParts & { forms?: readonly string[] }>(
  text: string,
  read: (end: string) => Parts | undefined,
): Parts | undefined {
  if (text.length > LONGEST_OTHER) return undefined;
  const inner = text.replace(/^[[(](.*)[\])]$/, "$1").replaceAll('"', "");
  for (const { index, 0: between } of inner.matchAll(BETWEEN_ENDS)) {
    const texts = [inner.slice(0, index), inner.slice(index + between.length)] as const;
    const start = read(texts[0]);
    if (!start) continue;
    const end = read(texts[1]) ?? (start.hour === undefined ? undefined : singleClock(texts[1]));
    if (end ?? ISO_DURATION.test(texts[1])) return startBefore(start, end ?? {}, texts);
  }
  return undefined;
}

function singleTime(text: string): WrittenTime | undefined {
  const { bare, names } = unwrapped(text);
  const time = anyForm(bare) ?? withZoneAtEnd(bare, anyForm);
  return time && names.length > 0 ? { ...time, forms: [...time.forms, ...names] } : time;
}

function singleClock(text: string): WrittenTime | undefined {
  const match = (clock: string): WrittenTime | undefined => matchAny(CLOCK_FORMS, clock);
  return match(text) ?? withZoneAtEnd(text, match) ?? match(unwrapped(text).bare);
}

/** An hour by its two ends, as power exchanges write it: `00 - 01`. Any other two numbers may be anything. */
function wholeHour(text: string): WrittenTime | undefined {
  const [, hour, end] = /^([01]\d|2[0-3])\s?-\s?(\d\d)$/.exec(text) ?? [];
  return (Number(hour) + 1) % 24 === Number(end) % 24 ? { hour, forms: ["interval"] } : undefined;
}

function anyForm(text: string): WrittenTime | undefined {
  return matchAny(PLAIN_FORMS, text) ?? matchAny(OTHER_FORMS, text);
}

function withZoneAtEnd(text: string, read: (time: string) => WrittenTime | undefined): WrittenTime | undefined {
  const { time: before, zone } = ZONE_AT_END.exec(text)?.groups ?? {};
  const time = before === undefined ? undefined : read(before);
  if (!time || time.zone !== undefined) return undefined;
  // Letters beside an offset add nothing, so they need not be known ones. A bare number after a date is no offset.
  const isZone =
    (time.offset !== undefined && /^[A-Z]{3,5}$/.test(zone!)) ||
    (namesZone(zone!) && (time.hour !== undefined || /^[a-z]/i.test(zone!)));
  return isZone ? { ...time, zone, forms: [...time.forms, "zone in the text"] } : undefined;
}

function matchAny(forms: readonly Form[], text: string): WrittenTime | undefined {
  for (const { name, expression } of forms) {
    const groups = expression.exec(text)?.groups;
    if (groups) return fromGroups(groups, name === "plain" ? PLAIN : [name]);
  }
  return undefined;
}

function fromGroups(
  groups: Readonly<Record<string, string | undefined>>,
  forms: readonly string[],
): WrittenTime | undefined {
  const { monthName, first, next, mark, year, zone } = groups;
  if (monthName && monthNumber(monthName) === undefined) return undefined;
  if (zone && !namesZone(zone)) return undefined;
  const time = resolveParts(groups, FIRST_TWO_DIGIT_YEAR.detected) as WrittenTime;
  time.forms = forms;
  if (first) {
    time.dayAndMonth = [first, next!];
    // With dots, the year is taken to come last.
    time.mayStartWithYear =
      mark !== "." && first.length === 2 && Number(next) <= 12 && year!.length === 2 && Number(year) <= 31;
  }
  return time;
}
