// What a plan for delimited text has beyond that for any text.
import type { Decimal } from "../../engine/values/number-text.js";
import type { TextFacts, TextPlan } from "../text/plan.js";

export interface CsvPlan extends TextPlan {
  readonly delimiter: string;
  readonly skipLines: number;
  /** Undefined for files without one. */
  readonly header: Header | undefined;
  /** The number of cells in a row. */
  readonly width: number;
  readonly textRules: TextRules;
}

/** How each file's header is found, and what goes with it. */
export interface Header {
  readonly names: readonly string[];
  /** The rows have this many cells before and after those that the header names. With -1, its last heading has none. */
  readonly unnamed: readonly [before: number, after: number];
  /** At most this many rows under it hold no data. */
  readonly rowsUnder: number;
  /** The first of those, where it is a part of the columns' names. */
  readonly level: readonly string[] | undefined;
  /** It may come again among the rows. */
  readonly repeats: boolean;
  /** InfluxDB's annotations may stand before it. */
  readonly isAnnotated: boolean;
  /** Where it is shorter than its rows, and no rule tells why: the number of lines above the first of them. */
  readonly linesToRows: number | undefined;
}

export interface TextRules {
  /** Text loses the spaces around it, unless it is in quotes. */
  readonly trims: boolean;
  /** A word for null is text if it is in quotes. */
  readonly quotesMarkText: boolean;
  /** Text loses the apostrophe that escapes it. */
  readonly unescapes: boolean;
}

/** What was found, for people to read. */
export interface CsvFacts extends TextFacts {
  readonly delimiter: string;
  readonly decimal: Decimal;
  /** From 1; none without a header. */
  readonly headerLine: number | undefined;
}
