// What a column holds, from a sample of its cells.
import { quote, SparkflintError } from "../../engine/errors.js";
import { SUB_MICROSECOND_FRACTION } from "../../engine/time/grammar.js";
import { parseInstant } from "../../engine/time/text.js";
import { UTC } from "../../engine/time/zone.js";
import type { DataType } from "../../engine/types/data-type.js";
import { LONGEST_VALUE } from "./limits.js";
import { type Decimal, NO_VALUE, numberText } from "./spellings.js";
import { ISO_START, writtenTime, type WrittenTime } from "./written-times.js";

const SUB_MICROSECOND_CLOCK = new RegExp(String.raw`:\d\d${SUB_MICROSECOND_FRACTION}`);

export interface Sample {
  readonly name: string;
  /** Trimmed, distinct, and without the missing ones. */
  readonly cells: readonly string[];
  /** Its writer, which uses quotes sparingly, has put them around every cell that could be taken for a number. */
  readonly isMarkedText: boolean;
}

/** How to read a column's text as times. */
export interface TimeForm {
  readonly dayFirst?: boolean | undefined;
  readonly dateFormat?: string | undefined;
  /** For numbers: the nanoseconds in one. */
  readonly unit?: string | undefined;
}

export class Ambiguous extends SparkflintError {
  constructor(message: string) {
    super("INVALID_VALUE", message);
  }
}

export function sampleOf(
  name: string,
  texts: Iterable<string>,
  nullWords: readonly string[],
  isMarkedText = false,
): Sample {
  const cells = [...new Set(Array.from(texts, (text) => text.trim()))];
  return { name, isMarkedText, cells: cells.filter((cell) => !NO_VALUE.test(cell) && !nullWords.includes(cell)) };
}

function numbersIn({ cells }: Sample, decimal: Decimal): string[] {
  return cells.flatMap((cell) => numberText(cell, decimal) ?? []);
}

/** A few cells that are no numbers, among many that are, are more likely mistakes than names. */
function isNumeric(sample: Sample): boolean {
  if (sample.isMarkedText || sample.cells.some((cell) => /^0\d+$/.test(cell))) return false;
  const numbers = sample.cells.flatMap((cell) => numberText(cell, ".") ?? numberText(cell, ",") ?? []);
  const share = numbers.length / sample.cells.length;
  return share >= 0.8 || (share > 0.5 && numbers.some((text) => text.includes(".")));
}

/** The decimal mark that this column's own cells prove. */
function provenDecimal(sample: Sample): Decimal | undefined {
  const lead = numbersIn(sample, ".").length - numbersIn(sample, ",").length;
  return lead === 0 ? undefined : lead > 0 ? "." : ",";
}

/** Each column's decimal mark: its own, else that of the file's other columns. `1,234` alone is not guessed at. */
export function decimalsOf(samples: readonly Sample[], delimiter: string, path: string): Decimal[] {
  const proven = samples.map((sample) => (isNumeric(sample) ? provenDecimal(sample) : undefined));
  const ofFile = new Set(proven.filter((mark) => mark !== undefined));
  return samples.map((sample, index) => {
    const known = proven[index] ?? (ofFile.size === 1 ? [...ofFile][0] : undefined);
    if (known) return known;
    const doubtful =
      isNumeric(sample) &&
      sample.cells.find((cell) => (delimiter === ";" ? /[.,]/ : /,/).test(cell) && numberText(cell, "."));
    if (!doubtful) return ".";
    throw new Ambiguous(
      `In ${path}, ${quote(doubtful)} in the column ${quote(sample.name)} may have a decimal mark or a thousands separator. ` +
        'Pass decimal: "." or decimal: ",".',
    );
  });
}

/** Undefined for times and for text. `isWhole` says that the sample is all there is. */
export function plainTypeOf(sample: Sample, decimal: Decimal, isWhole: boolean): DataType | undefined {
  const { cells } = sample;
  // As in pandas, so that it can be summarized. Past a sample, only text could hold whatever comes.
  if (cells.length === 0) return isWhole && !sample.isMarkedText ? "double" : undefined;
  if (!sample.isMarkedText && cells.every((cell) => /^(true|false)$/i.test(cell))) return "boolean";
  if (!isNumeric(sample)) return undefined;
  const numbers = numbersIn(sample, decimal);
  if (!numbers.every((text) => /^-?\d+$/.test(text))) return "double";
  // An identifier too long for a long would be rounded as a double.
  if (numbers.some((text) => text.length > 18 && !fitsLong(text))) return "string";
  return numbers.every((text) => Math.abs(Number(text)) < (isWhole ? 2 ** 31 : 2 ** 24)) ? "integer" : "long";
}

function fitsLong(digits: string): boolean {
  return digits.length <= LONGEST_VALUE && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits);
}

function timeIn(cell: string): WrittenTime | undefined {
  return (
    writtenTime(cell) ?? (ISO_START.test(cell) && parseInstant(cell, UTC) !== undefined ? { hour: "0" } : undefined)
  );
}

/** The share of its cells that have the form of a time. */
export function timeShare({ cells }: Sample): number {
  const judged = timeIn(cells[0] ?? "") || timeIn(cells[1] ?? "") || timeIn(cells[2] ?? "") ? cells : [];
  return judged.filter(timeIn).length / Math.max(1, cells.length);
}

export function hasClock({ cells }: Sample): boolean {
  return cells.some((cell) => timeIn(cell)?.hour !== undefined);
}

export function isFinerThanMicroseconds({ cells }: Sample): boolean {
  return cells.some((cell) => SUB_MICROSECOND_CLOCK.test(cell));
}

/** Whether the day comes before the month, where the cells prove it. Undefined where none of them raises the question. */
export function dayFirstOf({ name, cells }: Sample, path: string): boolean | undefined {
  const written = cells.flatMap((cell) => {
    const { dayAndMonth: pair, mayStartWithYear } = writtenTime(cell) ?? {};
    return pair ? [{ cell, first: Number(pair[0]), second: Number(pair[1]), mayStartWithYear }] : [];
  });
  const [day, month] = [written.find(({ first }) => first > 12), written.find(({ second }) => second > 12)];
  const refuse = (problem: string): never => {
    throw new Ambiguous(
      `In ${path}, the column ${quote(name)} ${problem}. Pass dayFirst: true or false, or a dateFormat such as "dd/MM/yyyy".`,
    );
  };
  if (day && month)
    return refuse(`has the day first in ${quote(day.cell)}, but the month first in ${quote(month.cell)}`);
  if (written.length > 0 && written.every(({ mayStartWithYear }) => mayStartWithYear))
    return refuse(`has dates such as ${quote(written[0]!.cell)}, which may begin with the day, the month or the year`);
  if (day || month) return day !== undefined;
  const doubtful = written.find(({ first, second }) => first !== second);
  return doubtful && refuse(`has dates such as ${quote(doubtful.cell)}, and none that tells the day from the month`);
}
