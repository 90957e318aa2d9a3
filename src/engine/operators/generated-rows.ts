import { SparkflintError } from "../errors.js";
import * as p from "../parameters/parameters.js";
import { msg, option } from "../wording.js";

/** The option that bounds how many rows an operator may make up. */
export const maxRows = p.withDefault(p.wholeNumber(1, Number.MAX_SAFE_INTEGER), 1e9);

/** Refuses a grid whose size is more likely a slip in a unit than a wish. */
export function checkRowCount(rows: bigint, limit: number, subject: string): void {
  if (rows <= limit) return;
  const size = `${subject} would have ${rows.toLocaleString("en")} rows, over the limit of ${limit.toLocaleString("en")}.`;
  throw new SparkflintError(
    "TOO_LARGE",
    msg`${size} Choose a longer frequency or a shorter span, or raise the option ${option("maxRows")}.`,
  );
}
