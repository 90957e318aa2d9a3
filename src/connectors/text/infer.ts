// What a column holds, from a sample of its cells.
import { quote, SparkflintError } from "../../engine/errors.js";
import { SUB_MICROSECOND_FRACTION } from "../../engine/time/grammar.js";
import { parseInstant } from "../../engine/time/text.js";
import { plainTime, type WrittenTime, writtenTime } from "../../engine/time/written.js";
import { UTC } from "../../engine/time/zone.js";
import type { DataType } from "../../engine/types/data-type.js";
import { type Decimal, INTEGER, LONGEST_VALUE, numberText } from "../../engine/values/number-text.js";
import { msg, option, type Wording } from "../../engine/wording.js";
import type { Files } from "../connector.js";
import { folderValue } from "./paths.js";
import type { ColumnSource } from "./plan.js";
import { BOOLEAN, isMissing } from "./spellings.js";

export interface ColumnSample {
  readonly name: string;
  readonly source: ColumnSource;
  /** Trimmed, distinct, and without the missing ones. */
  readonly cells: readonly string[];
  /** Whether some of those came more than once. */
  readonly hasRepeats: boolean;
  /** Its writer, which uses quotes sparingly, has put them around every cell that could be taken for a number. */
  readonly isMarkedText: boolean;
  /** The type that the file itself gives it. */
  readonly storedType?: DataType | undefined;
  /** The type that the user gave it. */
  readonly declaredType?: DataType | undefined;
  /** What the file says that an empty cell of it stands for. */
  readonly fallback?: string | undefined;
}

/** The sample can be read in two ways. A larger one may settle it. */
export class Ambiguous extends SparkflintError {
  constructor(message: Wording) {
    super("INVALID_VALUE", message);
  }
}

/** The start of ISO 8601. The plain forms leave out its clocks with no colons, such as `T220500`. */
export const ISO_START = /^\d{4}-?\d\d-?\d\dT/;
const SUB_MICROSECOND_CLOCK = new RegExp(String.raw`[:.\d]\d\d${SUB_MICROSECOND_FRACTION}`);
const INT_LIMIT = 2 ** 31;
/** Where rows follow the sample, an int is chosen only if it leaves them ample room. */
const SAMPLED_INT_LIMIT = 2 ** 24;
/** Any number of this many digits fits a long. */
const SAFE_LONG_DIGITS = 18;

export function sampledCells(
  texts: readonly string[],
  nullWords: readonly string[],
): Pick<ColumnSample, "cells" | "hasRepeats"> {
  const distinct = new Set(texts.map((text) => text.trim()));
  return {
    cells: [...distinct].filter((cell) => !isMissing(cell, nullWords)),
    hasRepeats: distinct.size < texts.length,
  };
}

/** The columns whose values are in the names of folders. */
export function sampleFolders({ folders, listed }: Files): ColumnSample[] {
  return folders.map((name) => {
    const texts = listed.map(({ path }) => folderValue(path, name));
    return { name, source: name, cells: sampledCells(texts, []).cells, hasRepeats: true, isMarkedText: false };
  });
}

/** For a column other than the time. `hasEveryRow` says that the sample is all there is. */
export function inferType(
  sample: ColumnSample,
  decimal: Decimal,
  hasEveryRow: boolean,
): { type: DataType; holdsTimes?: boolean } {
  const { cells, isMarkedText } = sample;
  if (isMarkedText) return { type: "string" };
  // An empty column is a double, as in pandas, so that it can be summarized. Past a sample, only text holds whatever comes.
  if (cells.length === 0) return { type: hasEveryRow ? "double" : "string" };
  if (cells.every((cell) => BOOLEAN.test(cell))) return { type: "boolean" };
  if (holdsNumbers(sample)) return { type: numberType(numbersIn(sample, decimal), hasEveryRow) };
  // Times count only in ISO's form, which leaves nothing to decide.
  if (timeShare(sample) < 1 || !cells.every((cell) => /^\d{4}-\d\d-\d\d/.test(cell))) return { type: "string" };
  if (isFinerThanMicroseconds(sample)) return { type: "long", holdsTimes: true };
  return { type: cells.some(hasClock) ? "timestamp" : "date", holdsTimes: true };
}

/** A few cells that are no numbers, among many that are, are more likely mistakes than names. */
function holdsNumbers({ cells, isMarkedText }: ColumnSample): boolean {
  const hasLeadingZeros = cells.some((cell) => /^0\d+$/.test(cell));
  if (isMarkedText || hasLeadingZeros) return false;
  const numbers = cells.flatMap((cell) => numberText(cell, ".") ?? numberText(cell, ",") ?? []);
  const share = numbers.length / cells.length;
  // A name is seldom a fraction, so with one of those a majority is enough.
  return share >= 0.8 || (share > 0.5 && numbers.some((text) => text.includes(".")));
}

function numbersIn({ cells }: ColumnSample, decimal: Decimal): string[] {
  return cells.flatMap((cell) => numberText(cell, decimal) ?? []);
}

function numberType(numbers: readonly string[], hasEveryRow: boolean): DataType {
  if (!numbers.every((text) => INTEGER.test(text))) return "double";
  // An identifier too long for a long would be rounded as a double.
  if (!numbers.every(fitsLong)) return "string";
  const limit = hasEveryRow ? INT_LIMIT : SAMPLED_INT_LIMIT;
  return numbers.every((text) => Math.abs(Number(text)) < limit) ? "integer" : "long";
}

function fitsLong(digits: string): boolean {
  if (digits.length <= SAFE_LONG_DIGITS) return true;
  return digits.length <= LONGEST_VALUE && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits);
}

/** The decimal marks that the columns of a file prove. */
export class DecimalMarks {
  private readonly proven = new Map<ColumnSample, Decimal | undefined>();
  private readonly ofFile: Decimal | undefined;

  constructor(
    samples: readonly ColumnSample[],
    private readonly delimiter: string | undefined,
  ) {
    for (const sample of samples) if (holdsNumbers(sample)) this.proven.set(sample, provenDecimalMark(sample));
    const marks = new Set([...this.proven.values()].filter((mark) => mark !== undefined));
    this.ofFile = marks.size === 1 ? [...marks][0] : undefined;
  }

  /** The mark that its cells prove, else that of the other columns. `1,234` is not guessed at, but given back. */
  of(sample: ColumnSample): Decimal | { readonly doubtful: string } {
    const isNumbers = this.proven.has(sample) || holdsNumbers(sample);
    const own = this.proven.has(sample) || !isNumbers ? this.proven.get(sample) : provenDecimalMark(sample);
    const known = own ?? this.ofFile;
    if (known) return known;
    // Semicolons suggest a country of decimal commas, where 1.234 is in doubt too.
    const doubtfulMark = this.delimiter === ";" ? /[.,]/ : /,/;
    const doubtful = isNumbers && sample.cells.find((cell) => doubtfulMark.test(cell) && numberText(cell, "."));
    return doubtful ? { doubtful } : ".";
  }

  /** The same, where a doubt is an error. */
  required(sample: ColumnSample, path: string): Decimal {
    const mark = this.of(sample);
    if (typeof mark === "string") return mark;
    throw new Ambiguous(
      msg`In ${path}, ${quote(mark.doubtful)} in the column ${quote(sample.name)} may have a decimal mark or a thousands separator. Pass ${option("decimal", ".")} or ${option("decimal", ",")}.`,
    );
  }
}

/** The mark with which more of the cells are numbers. */
function provenDecimalMark(sample: ColumnSample): Decimal | undefined {
  const withPoint = numbersIn(sample, ".").length;
  const withComma = numbersIn(sample, ",").length;
  if (withPoint === withComma) return undefined;
  return withPoint > withComma ? "." : ",";
}

export function isPlainTime(cell: string): boolean {
  return plainTime(cell) !== undefined || (ISO_START.test(cell) && parseInstant(cell, UTC) !== undefined);
}

/** For a cell that is a time. One that `plainTime` does not know is ISO 8601 with a clock. */
function hasClock(cell: string): boolean {
  const written = plainTime(cell);
  return written === undefined || written.hour !== undefined;
}

/** The share of its cells that have the form of a time. To save work, it is 0 unless one of the first three has. */
export function timeShare({ cells }: ColumnSample, isTime: (cell: string) => unknown = isPlainTime): number {
  return cells.slice(0, 3).some(isTime) ? cells.filter(isTime).length / cells.length : 0;
}

export function isFinerThanMicroseconds({ cells }: ColumnSample): boolean {
  return cells.some((cell) => SUB_MICROSECOND_CLOCK.test(cell));
}

/** Whether the day comes before the month, where the cells prove it. Undefined where none of them raises the question. */
export function inferDayFirst({ name, cells }: ColumnSample, path: string): boolean | undefined {
  const refuse = (problem: string, pattern = "dd/MM/yyyy"): never => {
    throw new Ambiguous(
      msg`In ${path}, the column ${quote(name)} ${problem}. Pass ${option("dayFirst", true, false)}, or a ${option("dateFormat")} such as ${quote(pattern)}.`,
    );
  };
  const dates = cells.flatMap((cell) => {
    // To save work: most times begin with their year.
    if (/^\d{4}/.test(cell)) return [];
    const { dayAndMonth, mayStartWithYear }: Partial<WrittenTime> = writtenTime(cell) ?? {};
    return dayAndMonth ? { cell, first: Number(dayAndMonth[0]), second: Number(dayAndMonth[1]), mayStartWithYear } : [];
  });
  const dayFirst = dates.find(({ first }) => first > 12);
  const monthFirst = dates.find(({ second }) => second > 12);
  if (dayFirst && monthFirst)
    return refuse(`has the day first in ${quote(dayFirst.cell)}, but the month first in ${quote(monthFirst.cell)}`);
  if (dates.length > 0 && dates.every(({ mayStartWithYear }) => mayStartWithYear))
    return refuse(
      `has dates such as ${quote(dates[0]!.cell)}, which may begin with the day, the month or the year`,
      "yy/MM/dd",
    );
  if (dayFirst) return true;
  if (monthFirst) return false;
  const doubtful = dates.find(({ first, second }) => first !== second);
  return doubtful && refuse(`has dates such as ${quote(doubtful.cell)}, and none that tells the day from the month`);
}
