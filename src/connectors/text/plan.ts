// What detection decides on the driver, and every task then follows. It travels as JSON.
import type { LocalTimeOptions } from "../../engine/time/local-times.js";
import type { DataType, Field } from "../../engine/types/data-type.js";
import type { Decimal } from "../../engine/values/number-text.js";
import type { Warning } from "../../engine/warnings.js";
import type { FiredRule } from "./findings.js";
import type { TextArguments } from "./options.js";

export interface TextPlan {
  /** The files in a few words, for messages. */
  readonly label: string;
  /** As the user gave it. Without it, each file's encoding is detected. */
  readonly encoding: string | undefined;
  readonly rules: CellRules;
  /** If so, it is the first of the columns. */
  readonly hasTime: boolean;
  readonly columns: readonly PlannedColumn[];
  readonly invalidTimes: TextArguments["invalidTimes"];
  readonly invalidCells: TextArguments["invalidCells"];
  /** The tasks tell these, since the driver remembers a plan and does not detect it again for each action. */
  readonly warnings: readonly Warning[];
}

/** A position among the first file's columns, or the name in a folder such as `day=2024-01-02`. */
export type ColumnSource = number | string;

export interface PlannedColumn {
  readonly name: string;
  readonly source: ColumnSource;
  readonly type: DataType;
  readonly decimal: Decimal;
  /** Set for times, also where they are a long of nanoseconds. */
  readonly time?: TimeForm | undefined;
  /** For numbers that lose what stands around them. See `Decoration`. */
  readonly sign?: string | undefined;
  /** For text: what an empty cell stands for. */
  readonly fallback?: string | undefined;
  readonly metadata?: Field["metadata"];
}

/** How to read a column's text as times. */
export interface TimeForm {
  readonly dayFirst?: boolean | undefined;
  readonly dateFormat?: string | undefined;
  /** For times that are numbers: the nanoseconds in their unit, or `excel`. */
  readonly unit?: string | undefined;
  /** Where the column holds only the date. */
  readonly clock?: ClockForm | undefined;
  /** What looks like an offset, as in `09:00-09:30`, is the end of an interval. */
  readonly endsWithClock?: boolean | undefined;
  /** Also what is rare in ISO 8601 is a time, such as a year alone. */
  readonly takesAnyIso?: boolean | undefined;
  /** What is finer than the type is cut off, as Spark does for the types in a schema of JSON. */
  readonly truncates?: boolean | undefined;
}

/** How to read the time of day from a column of its own. */
export interface ClockForm {
  readonly source: ColumnSource;
  /** For a clock with no colons. */
  readonly digits?: number | undefined;
  /** For a count since midnight: the nanoseconds in its unit. */
  readonly unit?: string | undefined;
  /** Where AM and PM have a column too. */
  readonly meridiem?: ColumnSource | undefined;
}

/** What holds for the cells of every column. */
export interface CellRules extends Omit<LocalTimeOptions, "timeZone"> {
  readonly timeZone: string;
  readonly nullWords: readonly string[];
  /** Text is put into Unicode's composed form. */
  readonly normalizes: boolean;
}

/** What was found, for people to read. */
export interface TextFacts {
  readonly encoding: string;
  readonly timeColumn: string;
  readonly timeExample: string | undefined;
  readonly dayFirst: boolean | undefined;
  /** The rules of detection that fired. */
  readonly rules: readonly FiredRule[];
}
