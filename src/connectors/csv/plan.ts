// What detection decides on the driver, and every task then follows.
import type { DataType } from "../../engine/types/data-type.js";
import type { CsvArguments } from "./options.js";
import type { Decimal } from "./spellings.js";

export interface CsvPlan {
  /** The files in a few words, for messages. */
  readonly label: string;
  /** As the user gave it. Without it, each file's encoding is detected. */
  readonly encoding: string | undefined;
  readonly delimiter: string;
  readonly skipLines: number;
  /** The names by which each file's header is found. Undefined for files without one. */
  readonly header: readonly string[] | undefined;
  /** The number of cells in a row. */
  readonly width: number;
  readonly rules: CellRules;
  /** The time comes first. */
  readonly columns: readonly PlannedColumn[];
  readonly invalidTimes: CsvArguments["invalidTimes"];
  readonly invalidCells: CsvArguments["invalidCells"];
}

/** A position in the first file's rows, or the name in a folder such as `day=2024-01-02`. */
export type ColumnSource = number | string;

export interface PlannedColumn {
  readonly name: string;
  readonly source: ColumnSource;
  readonly type: DataType;
  readonly decimal: Decimal;
  /** Set for times, also where they are a long of nanoseconds. */
  readonly time?: TimeForm | undefined;
}

/** How to read a column's text as times. */
export interface TimeForm {
  readonly dayFirst?: boolean | undefined;
  readonly dateFormat?: string | undefined;
  /** For times that are numbers: the nanoseconds in their unit. */
  readonly unit?: string | undefined;
}

/** What holds for the cells of every column. */
export interface CellRules {
  readonly timeZone: string;
  readonly nullWords: readonly string[];
  /** Text loses the spaces around it, unless it is in quotes. */
  readonly trims: boolean;
  /** A word for null is text if it is in quotes. */
  readonly quotesMarkText: boolean;
  /** Text loses the apostrophe that escapes it. */
  readonly unescapes: boolean;
}

/** What was found, for people to read. */
export interface CsvFacts {
  readonly encoding: string;
  readonly delimiter: string;
  readonly decimal: Decimal;
  /** From 1; none without a header. */
  readonly headerLine: number | undefined;
  readonly timeColumn: string;
  readonly timeExample: string | undefined;
  readonly dayFirst: boolean | undefined;
}
