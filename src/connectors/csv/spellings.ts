// How people write numbers and missing values.
import { LONGEST_VALUE } from "./limits.js";

export type Decimal = "." | ",";

/** Missing in any column, unless the option `nullValue` says otherwise. */
export const NULL_WORDS = ["NA", "N/A", "n/a", "#N/A", "null", "NULL", "NaN", "nan"];
/** Missing in a column that is not text. */
export const NO_VALUE = /^(|#?n\/?a|nan|nat|null|none|<na>|\\N|[-–—])$/i;

const NUMBER_FORMS = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:([,'’\s])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:([.'’\s])\d{3})(?:\1\d{3})*)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/** The number as JavaScript writes it; undefined for text that is none. */
export function numberText(cell: string, decimal: Decimal): string | undefined {
  if ((decimal === "." ? /^-?\d+(\.\d+)?$/ : /^-?\d+$/).test(cell)) return cell;
  if (cell.length > LONGEST_VALUE) return undefined;
  const text = cell
    .replace(/^−/, "-")
    // As accountants write what is negative.
    .replace(/^\((\d.*)\)$|^(\d.*)-$/, "-$1$2");
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? "-Infinity" : "Infinity";
  if (!NUMBER_FORMS[decimal].test(text)) return undefined;
  return text.replace(decimal === "." ? /^\+|[,'’\s]/g : /^\+|[.'’\s]/g, "").replace(",", ".");
}
