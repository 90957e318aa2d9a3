// The errors for text that cannot be cut into records.
import { SparkflintError } from "../../engine/errors.js";
import { LONGEST_RECORD, MOST_CELLS } from "./limits.js";
import type { Records } from "./records.js";

/** Where some records lie, for messages. */
export interface Origin {
  readonly path: string;
  /** They are from a part of the file, whose ends may have cut through a cell. */
  readonly isPart: boolean;
  /** Names a line, which is counted from 0 at the start of the records. */
  placeOf(line: number): string;
}

/** Throws unless what follows the records is nothing, or the start of one that more text may complete. */
export function checkRest(records: Records, isWhole: boolean, origin: Origin): void {
  const { openQuoteLine, usedLines } = records;
  if (openQuoteLine !== undefined && (isWhole || records.hasStrayQuote)) throw new UnclosedQuote(openQuoteLine, origin);
  const refuse = (problem: string, cure: string): never => {
    throw new SparkflintError(
      "TOO_LARGE",
      `In ${origin.path}, the record at ${origin.placeOf(usedLines)} ${problem}. ${cure}.`,
    );
  };
  const checkFormat = "Check that the file is delimited text, with a line for each row";
  if (records.isTooWide) refuse(`has more cells than the limit of ${MOST_CELLS}`, checkFormat);
  if (records.bytes.length - records.usedBytes <= LONGEST_RECORD) return;
  refuse(
    `is longer than the limit of ${LONGEST_RECORD >> 20} MB`,
    openQuoteLine === undefined
      ? checkFormat
      : `A quote that opens at ${origin.placeOf(openQuoteLine)} is not closed by then. ${cureForQuote(origin)}`,
  );
}

export class UnclosedQuote extends SparkflintError {
  constructor(line: number, origin: Origin) {
    super(
      "INVALID_VALUE",
      `In ${origin.path}, a quote that opens at ${origin.placeOf(line)} is not closed. ${cureForQuote(origin)}.`,
    );
  }
}

function cureForQuote({ isPart }: Origin): string {
  return isPart
    ? "If the file has line breaks in quotes, pass multiLine: true; else close it"
    : "Close it, and double any quote within the cell";
}
