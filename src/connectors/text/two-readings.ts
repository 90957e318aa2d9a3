// Cells that are valid times in two ways, of which only the whole column shows the right one.
import { quote } from "../../engine/errors.js";
import { msg, option } from "../../engine/wording.js";
import type { Findings } from "./findings.js";
import type { ColumnSample } from "./infer.js";
import { CLOCK_AS_OFFSET } from "./time-cells.js";

const JUDGED_CELLS = 200;
const MINUTES_PER_DAY = 24 * 60;
/** In minutes behind UTC: those of Newfoundland, Venezuela and the Marquesas. All others are whole hours, up to 12. */
const ODD_OFFSETS = [150, 210, 270, 570];
const SHORT_DATE = /^(\d\d)([-./ ])(\d\d|[a-z]{3})\2(\d\d)(?!\d)/i;

/** Whether what looks like an offset, as in `09:00-09:30`, is the end of an interval. */
export function hasClocksAsOffsets({ name, cells }: ColumnSample, path: string, findings: Findings): boolean {
  const pairs: { start: number; end: number }[] = [];
  for (const cell of cells.slice(0, JUDGED_CELLS)) {
    const [, hour, minute, endHour, endMinute] = CLOCK_AS_OFFSET.exec(cell)?.map(Number) ?? [];
    if (hour === undefined) return false;
    pairs.push({ start: 60 * hour + minute!, end: 60 * endHour! + endMinute! });
  }
  const isOffset = (end: number): boolean => (end % 60 === 0 && end <= 12 * 60) || ODD_OFFSETS.includes(end);
  if (!pairs.every(({ end }) => isOffset(end))) return true;
  // An offset stays as it is, while an end moves with the clock: by one length, or to where the next row starts.
  const lengths = new Set(pairs.map(({ start, end }) => (end - start + MINUTES_PER_DAY) % MINUTES_PER_DAY));
  const isChain = pairs.slice(1).every(({ start }, at) => start === pairs[at]!.end);
  if (new Set(pairs.map(({ end }) => end)).size > 1 && (lengths.size === 1 || isChain)) return true;
  if (lengths.size === 1 && pairs[0]!.start > 0 && pairs[0]!.start < pairs[0]!.end)
    findings.warn(
      "SUSPECT_TIME",
      msg`In ${path}, ${quote(cells[0])} in the column ${quote(name)} is read as a time with an offset from UTC. If it is an interval, pass the pattern of its start, such as ${option("dateFormat", "yyyy-MM-dd HH:mm")}.`,
    );
  return false;
}

/** In `24.01.22` and `24.01.23` the year is taken to come last. But few series have one row a year, on such a day. */
export function doubtYearFirst({ name, cells }: ColumnSample, path: string, findings: Findings): void {
  const dates = cells.slice(0, JUDGED_CELLS).map((cell) => SHORT_DATE.exec(cell));
  const [first] = dates;
  if (!first || dates.some((date) => !date || date[1] !== first[1] || Number(date[4]) > 31)) return;
  const isEndOfMonth = first[1] === "01" || Number(first[1]) >= 30;
  if (isEndOfMonth || new Set(dates.map((date) => date![4])).size < 2) return;
  const pattern = ["yy", first[3]!.replace(/./g, "M"), "dd"].join(first[2]);
  findings.warn(
    "SUSPECT_TIME",
    msg`In ${path}, ${quote(first[0])} in the column ${quote(name)} is read with its year last, but then all rows are on the same day of a month. If the year comes first, pass a pattern such as ${option("dateFormat", pattern)}, with that of any clock.`,
  );
}
