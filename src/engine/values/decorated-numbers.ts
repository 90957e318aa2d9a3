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
const DECORATED = new RegExp(
  String.raw`^(?<lead>[-−+]?)(?<before>[A-Z]{0,3}\p{Sc}|[A-Z]{3}(?=\s)|kr\.?|Rs\.?)?\s?` +
    String.raw`(?<digits>[-−+(]?[.,]?\d(?:[\d.,'’\s]*\d)?\)?)(?:(?<scale>${Object.keys(POWERS).join("|")})(?!\p{L}))?` +
    String.raw`(?:\s?(?<after>[\p{Sc}%‰°\p{L}][\p{Sc}\p{L}/°²³.]{0,7}))?$`,
  "u",
);

interface Pieces {
  readonly sign: string;
  /** Still with the writer's decimal mark and separators. */
  readonly digits: string;
  readonly power: number;
}

function takeApart(cell: string): Pieces | undefined {
  if (cell.length > LONGEST_DECORATED) return undefined;
  const groups = DECORATED.exec(cell.replace(/^\((.*)\)$/, "-$1"))?.groups;
  if (!groups) return undefined;
  const { lead, before = "", digits, scale = "", after = "" } = groups;
  return { sign: before + BARE + after, digits: lead! + digits!, power: POWERS[scale] ?? 0 };
}

/** Among `5%`, a bare 0.05 could be either. Among sums of money it can only be one more. */
function fits({ sign, digits }: Pieces, expected: string): boolean {
  return sign === expected || (sign === BARE && (/\p{Sc}/u.test(expected) || !/[1-9]/.test(digits)));
}

/** The sign of the first decorated cell, and the bare digits of the cells that fit it. Undefined if none is decorated. */
export function findDecoration(cells: readonly string[]): { sign: string; digits: string[] } | undefined {
  const all = cells.flatMap((cell) => takeApart(cell) ?? []);
  const first = all.find(({ sign }) => sign !== BARE) ?? all.find(({ power }) => power > 0);
  if (!first) return undefined;
  return { sign: first.sign, digits: all.filter((one) => fits(one, first.sign)).map(({ digits }) => digits) };
}

/** The number as JavaScript writes it. A sign is only taken off, so 5% is 5. Undefined for a cell with another sign. */
export function decoratedNumberText(cell: string, sign: string, decimal: Decimal): string | undefined {
  const pieces = takeApart(cell);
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
