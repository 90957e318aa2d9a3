// How people write numbers.

export type Decimal = "." | ",";

/** In characters. A longer cell can be text or a plain number, but no time and no other spelling of a number. */
export const LONGEST_VALUE = 10_000;

/** Missing in a column that is not text. */
export const NO_VALUE = /^(|#?n\/?a|nan|nat|null|none|<na>|\\N|[-–—])$/i;

export const INTEGER = /^-?\d+$/;

interface NumberForm {
  /** The numbers that are already as JavaScript writes them. */
  readonly plain: RegExp;
  readonly any: RegExp;
  /** A plus sign, and the separators of thousands. */
  readonly ignored: RegExp;
}

/** Digits in groups of three, with the same one of these marks between all of them. */
function inThousands(marks: string): string {
  return String.raw`[1-9]\d{0,2}(?<mark>${marks})\d{3}(?:\k<mark>\d{3})*`;
}

/** As in India: 12,34,567. */
const IN_LAKHS = String.raw`[1-9]\d?(?:,\d\d)+,\d{3}`;

function numberForm(decimal: Decimal): NumberForm {
  const hasPoint = decimal === ".";
  const separators = String.raw`[${hasPoint ? "," : "."}'’\s]`;
  const whole = [String.raw`\d+`, inThousands(separators), ...(hasPoint ? [IN_LAKHS] : [])].join("|");
  return {
    plain: hasPoint ? /^-?\d+(\.\d+)?$/ : INTEGER,
    any: new RegExp(String.raw`^[+-]?(?:(?:${whole})(?:[${decimal}]\d*)?|[${decimal}]\d+)(?:e[+-]?\d+)?$`, "i"),
    ignored: new RegExp(String.raw`^\+|${separators}`, "g"),
  };
}

const NUMBER_FORMS = { ".": numberForm("."), ",": numberForm(",") };

/** The number as JavaScript writes it; undefined for text that is none. */
export function numberText(cell: string, decimal: Decimal): string | undefined {
  const { plain, any, ignored } = NUMBER_FORMS[decimal];
  if (plain.test(cell)) return cell;
  if (cell.length > LONGEST_VALUE) return undefined;
  // A typeset minus, and the accountants' (1.5) and 1.5-.
  const text = cell.replace(/^−/, "-").replace(/^\((\d.*)\)$|^(\d.*)-$/, "-$1$2");
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? "-Infinity" : "Infinity";
  return any.test(text) ? text.replace(ignored, "").replace(",", ".") : undefined;
}
