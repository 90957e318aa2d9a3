import { SparkflintError } from "../errors.js";
import * as p from "../parameters/parameters.js";

/** The option that bounds how many rows an operator may make up. */
export const maxRows = p.withDefault(p.wholeNumber(1, Number.MAX_SAFE_INTEGER), 1e9);

/** Refuses a grid whose size is more likely a slip in a unit than a wish. */
export function checkRowCount(rows: bigint, limit: number, subject: string): void {
  if (rows <= limit) return;
  throw new SparkflintError(
    "TOO_LARGE",
    `${subject} would have ${rows.toLocaleString("en")} rows, over the limit of ${limit.toLocaleString("en")}. ` +
      "Choose a longer frequency or a shorter span, or raise the option maxRows.",
  );
}
