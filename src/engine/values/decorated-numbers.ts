// Numbers with a currency, a percent sign, a unit or K, M and B around them, as web pages export them.
import { type Column, fixedColumn } from "../columns/column.js";
import { quote, SparkflintError } from "../errors.js";
import type { Field } from "../types/data-type.js";
import { msg, option } from "../wording.js";
import { type Decimal, NO_VALUE, numberText } from "./number-text.js";
import { valueReader } from "./read-values.js";

/** Metadata by which a column of text says that it holds such numbers: `Decoration`, as JSON. A stored format. */
export const DECORATION_KEY = "sparkflint.v1.decoration";
/** Metadata by which a column of text says that it has both numbers and words. A stored format. */
export const SOME_NUMBERS_KEY = "sparkflint.v1.someNumbers";

export interface Decoration {
  /** The same in every cell, with `#` for the number, as in `$#` or `#%`. */
  readonly sign: string;
  /** Absent where the cells leave it open. */
  readonly decimal?: Decimal | undefined;
}

/** Stock exchanges write this for a missing amount. */
export const NO_AMOUNT = "--";

const BARE = "#";
const LONGEST_DECORATED = 64;
const POWERS: Readonly<Record<string, number>> = { k: 3, K: 3, M: 6, mn: 6, B: 9, bn: 9, T: 12 };
/** After a currency these are no metres and no bytes. */
const POWERS_OF_MONEY: Readonly<Record<string, number>> = { m: 6, MM: 6, b: 9 };
/** Where a heading names such a quantity, the letter is its unit. */
const UNIT_LETTERS: Readonly<Record<string, RegExp>> = { K: /temp|kelvin/i, B: /byte|memory/i, T: /tesla|tonn?e?s\b/i };
/** Other codes need a space after them, or an identifier such as ABC123 would be a sum of money. */
const CURRENCY = String.raw`[A-Z]{0,3}\p{Sc}|[A-Z]{3}(?=\s)|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|kr\.?|Rs\.?`;
const DECORATED = new RegExp(
  String.raw`^(?<lead>[-−+]?)(?<before>${CURRENCY})?\s*` +
    String.raw`(?<digits>[-−+(]?[.,]?\d(?:[\d.,'’\s]*\d)?[-)]?)(?:(?<scale>${Object.keys(POWERS).join("|")})(?!\p{L}))?` +
    String.raw`(?:\s?(?<after>[\p{Sc}%‰°℃℉\p{L}](?:[\p{Sc}\p{L}/°²³.]|(?<=[ms])[23]){0,7}))?$`,
  "u",
);
/** Excel's format for accounts shows zero so. */
const ZERO_AMOUNT = /^(\p{Sc}\s*)-$|^-(\s+\p{Sc})$/u;

interface Pieces {
  readonly sign: string;
  /** Still with the writer's decimal mark and separators. */
  readonly digits: string;
  readonly power: number;
}

/** A last letter that `expected` has as its unit does not multiply. */
function takeApart(cell: string, expected?: string): Pieces | undefined {
  if (cell.length > LONGEST_DECORATED) return undefined;
  const plain = cell
    .replace(/^\((.*)\)$/, "-$1")
    .replace(ZERO_AMOUNT, (_, before = "", after = "") => `${before}0${after}`);
  const groups = DECORATED.exec(plain)?.groups;
  if (!groups) return undefined;
  const { lead, before = "", scale = "", after = "" } = groups;
  const digits = lead! + groups.digits!;
  if (scale && expected === before + BARE + scale + after) return { sign: expected, digits, power: 0 };
  if (before && !scale && Object.hasOwn(POWERS_OF_MONEY, after))
    return { sign: before + BARE, digits, power: POWERS_OF_MONEY[after]! };
  return { sign: before + BARE + after, digits, power: POWERS[scale] ?? 0 };
}

/** Among `5%`, a bare 0.05 could be either. Among sums of money it can only be one more. */
function fits({ sign, digits }: Pieces, expected: string): boolean {
  return sign === expected || (sign === BARE && (/\p{Sc}/u.test(expected) || !/[1-9]/.test(digits)));
}

/** The sign of the first decorated cell, and the bare digits of the cells that fit it. Undefined if none is decorated. */
export function findDecoration(cells: readonly string[], heading = ""): { sign: string; digits: string[] } | undefined {
  const unit = Object.keys(UNIT_LETTERS).find((letter) => UNIT_LETTERS[letter]!.test(heading));
  const all = cells.flatMap((cell) => takeApart(cell, unit && BARE + unit) ?? []);
  const first = all.find(({ sign }) => sign !== BARE) ?? all.find(({ power }) => power > 0);
  if (!first) return undefined;
  return { sign: first.sign, digits: all.filter((one) => fits(one, first.sign)).map(({ digits }) => digits) };
}

/** The number as JavaScript writes it. A sign is only taken off, so 5% is 5. Undefined for a cell with another sign. */
export function decoratedNumberText(cell: string, sign: string, decimal: Decimal): string | undefined {
  const pieces = takeApart(cell, sign);
  const number = pieces && fits(pieces, sign) ? numberText(pieces.digits, decimal) : undefined;
  if (number === undefined || pieces!.power === 0) return number;
  // The point is moved in the text, since a product would be rounded.
  const [whole, fraction = ""] = number.split(".");
  const digits = fraction.padEnd(pieces!.power, "0");
  return `${whole}${digits.slice(0, pieces!.power)}.${digits.slice(pieces!.power)}`.replace(/\.$/, "");
}

export function decorationOf({ type, metadata }: Pick<Field, "type" | "metadata">): Decoration | undefined {
  const json = metadata[DECORATION_KEY];
  return type === "string" && typeof json === "string" ? (JSON.parse(json) as Decoration) : undefined;
}

/** For a column that has a decoration. */
export function decoratedDoubles(column: Column, source: Field): Column {
  const { sign, decimal } = decorationOf(source)!;
  const read = valueReader(column, "string");
  const values = new Float64Array(column.length);
  const valid = new Uint8Array(column.length);
  for (let row = 0; row < column.length; row++) {
    const cell = (read(row) as string | null)?.trim() ?? "";
    if (NO_VALUE.test(cell) || cell === NO_AMOUNT) continue;
    values[row] = Number(decoratedNumberText(cell, sign, decimal ?? ".") ?? refuseCell(cell, source.name, sign));
    if (decimal === undefined && /[.,]/.test(cell)) refuseMark(cell, source.name);
    valid[row] = 1;
  }
  return fixedColumn(values, valid.includes(0) ? valid : undefined);
}

function refuseCell(cell: string, name: string, sign: string): never {
  throw new SparkflintError(
    "INVALID_VALUE",
    msg`The column ${quote(name)} holds numbers such as ${quote(sign.replace(BARE, "1"))}, but also ${quote(cell)}. Correct it, or read the file with ${option("types", { [name]: "double" })} and ${option("invalidCells", "null")}.`,
  );
}

function refuseMark(cell: string, name: string): never {
  throw new SparkflintError(
    "INVALID_VALUE",
    msg`${quote(cell)} in the column ${quote(name)} may have a decimal mark or a thousands separator. Read the file with ${option("decimal", ".")} or ${option("decimal", ",")}.`,
  );
}
