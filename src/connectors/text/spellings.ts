// How people write booleans and missing values.
import { NO_VALUE } from "../../engine/values/number-text.js";

/** Missing in any column, unless the option `nullValue` says otherwise. */
export const NULL_WORDS = ["NA", "N/A", "n/a", "#N/A", "null", "NULL", "NaN", "nan"];

export const BOOLEAN = /^(true|false)$/i;

/** For a trimmed cell of a column that is not text. */
export function isMissing(cell: string, nullWords: readonly string[]): boolean {
  return NO_VALUE.test(cell) || nullWords.includes(cell);
}
