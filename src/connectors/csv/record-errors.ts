// The errors for text that cannot be cut into records.
import { SparkflintError } from "../../engine/errors.js";
import { msg, option, type Wording } from "../../engine/wording.js";
import { LONGEST_RECORD, MOST_CELLS } from "../text/limits.js";
import type { Origin } from "../text/pieces.js";
import type { Records } from "./records.js";

/** Throws unless what follows the records is nothing, or the start of one that more text may complete. */
export function checkRest(records: Records, endsFile: boolean, origin: Origin): void {
  const { openQuoteLine, usedLines } = records;
  if (openQuoteLine !== undefined && (endsFile || records.hasStrayQuote))
    throw new UnclosedQuote(openQuoteLine, origin);
  const refuse = (problem: string, cure: Wording): never => {
    throw new SparkflintError(
      "TOO_LARGE",
      msg`In ${origin.path}, the record at ${origin.lineName(usedLines)} ${problem}. ${cure}.`,
    );
  };
  const checkFormat = "Check that the file is delimited text, with a line for each row";
  if (records.isTooWide) refuse(`has more cells than the limit of ${MOST_CELLS}`, checkFormat);
  if (records.bytes.length - records.usedBytes <= LONGEST_RECORD) return;
  refuse(
    `is longer than the limit of ${LONGEST_RECORD >> 20} MB`,
    openQuoteLine === undefined
      ? checkFormat
      : msg`A quote that opens at ${origin.lineName(openQuoteLine)} is not closed by then. ${cureForQuote(origin)}`,
  );
}

export class UnclosedQuote extends SparkflintError {
  constructor(line: number, origin: Origin) {
    super(
      "INVALID_VALUE",
      msg`In ${origin.path}, a quote that opens at ${origin.lineName(line)} is not closed. ${cureForQuote(origin)}.`,
    );
  }
}

function cureForQuote({ isPart }: Origin): Wording {
  return isPart
    ? msg`If the file has line breaks in quotes, pass ${option("multiLine", true)}; else close it`
    : "Close it, and double any quote within the cell";
}
