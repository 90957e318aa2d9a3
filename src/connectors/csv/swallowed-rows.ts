// A stray quote that a later one closes, such as an inch mark, is valid CSV: one cell swallows the rows between the two.
// Only what that cell holds gives it away.
import { UTC } from "../../engine/time/zone.js";
import { LONGEST_VALUE } from "../../engine/values/number-text.js";
import { timeParser } from "../text/time-cells.js";
import type { CsvPlan } from "./plan.js";
import type { Records } from "./records.js";

const JUDGED_LINES = 8;
const JUDGED_BYTES = 1 << 16;

/** Tells whether a record takes several lines, of which two or more would be rows if their quotes were text. */
export type SwallowedRowsTest = (records: Records, record: number) => boolean;

/** `places` says where the first file's columns stand in this one. */
export function swallowedRowsTest(plan: CsvPlan, places: readonly number[]): SwallowedRowsTest {
  const time = plan.columns[0]!;
  const delimiter = plan.delimiter.charCodeAt(0);
  const parseTime = timeParser({ ...time, time: { ...time.time, clock: undefined } }, UTC);
  const isRow = (line: string): boolean => {
    const cells = line.split(plan.delimiter);
    if (cells.length < plan.width) return false;
    // There is no time, or it is in the name of a folder.
    if (!plan.hasTime || typeof time.source === "string") return cells.length === plan.width;
    const text = cells[places[time.source]!]?.replaceAll('"', "").trim() ?? "";
    return text.length <= LONGEST_VALUE && /\d/.test(text) && parseTime(text) !== undefined;
  };
  return (records, record) => {
    if (records.lineCount(record) < 2) return false;
    const start = records.firstByte(record);
    const end = Math.min(records.ends[records.firstCells[record + 1]! - 1]!, start + JUDGED_BYTES);
    // Most prose has too few delimiters for two rows, so its lines need not be parsed.
    let delimiters = 0;
    for (let at = start; at < end; at++) if (records.bytes[at] === delimiter) delimiters++;
    if (delimiters < 2 * (plan.width - 1) && end < start + JUDGED_BYTES) return false;
    const [first, ...others] = records.bytes.toString("utf8", start, end).split(/\r\n?|\n/, JUDGED_LINES);
    const later = others.filter(isRow).length;
    return later > 1 || (later === 1 && isRow(first!));
  };
}
