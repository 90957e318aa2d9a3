import { SparkflintError } from "../errors.js";

/** Every range holds a copy of a broadcast table, beside its own rows. */
const MOST_MEGABYTES = 64;

export function checkBroadcastSize(bytes: number): void {
  if (bytes <= MOST_MEGABYTES * 2 ** 20) return;
  throw new SparkflintError(
    "TOO_LARGE",
    `lookup's table is sent whole to every worker, and the columns that are used are over the limit of ${MOST_MEGABYTES} MB. ` +
      "Keep fewer of its rows or columns, or join the two with SQL's LEFT JOIN.",
  );
}
