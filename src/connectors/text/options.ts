// The options that the readers of CSV and of JSON share.
import * as p from "../../engine/parameters/parameters.js";
import { SOURCE_PARAMETERS } from "../../engine/plan/source.js";
import { encodingName } from "./encoding.js";
import { MOST_SAMPLE_BYTES, SMALLEST_SAMPLE_BYTES } from "./limits.js";
import { NULL_WORDS } from "./spellings.js";

const { timeColumn, timeUnit, dateFormat, timeZone, invalidTimes, columns, repeatedTimes, skippedTimes } =
  SOURCE_PARAMETERS;

export const TEXT_PARAMETERS = {
  paths: p.required(p.listOf(p.text), "Files, folders or globs."),
  timeColumn,
  timeUnit,
  dateFormat,
  timeZone,
  invalidTimes,
  columns,
  repeatedTimes,
  skippedTimes,
  clockColumn: p.optional(
    p.columnName,
    "The column with the time of day, where the time column has only the date; empty for none. By default it is detected.",
  ),
  dayFirst: p.optional(p.flag, "Whether `01/02/2024` is in February. By default a date in the file must prove it."),
  decimal: p.optional(p.oneOf(".", ","), "The decimal mark. By default it is detected for each column."),
  encoding: p.optional(encodingName, "Such as `windows-1251`. By default UTF-8, UTF-16 or Windows-1252 is detected."),
  nullValue: p.withDefault(p.anyListOf(p.text), NULL_WORDS, "The texts for a missing value, beside an empty cell."),
  schema: p.optional(p.schema, "Spark DDL for all the columns, or for those to keep. By default types are detected."),
  types: p.withDefault(p.byColumn(p.dataType), {}, "The types of some columns, such as `string` for an identifier."),
  invalidCells: p.withDefault(
    p.oneOf("error", "null", "drop"),
    "error",
    "What to do with a cell that does not parse: fail, make it null, or drop its row.",
  ),
  normalizeText: p.withDefault(
    p.flag,
    false,
    "Puts text into Unicode's composed form (NFC), so that keys which look the same are the same.",
  ),
  multiLine: p.withDefault(
    p.flag,
    false,
    "Says that a large file has rows of several lines, where its start shows none.",
  ),
  sampleBytes: p.withDefault(
    p.wholeNumber(SMALLEST_SAMPLE_BYTES, MOST_SAMPLE_BYTES),
    1 << 20,
    "How many bytes at a file's start the format and the types are detected from.",
  ),
  clockUnit: p.optional(
    p.timeUnit,
    "The unit of a clock column that counts from midnight, such as `s`; `d` for a spreadsheet's fraction of a day.",
  ),
  // A table for SQL has a time if the file has one, and a table to look up in has none.
  timeNeed: p.internal(p.withDefault(p.oneOf("required", "optional", "none"), "required")),
};

export type TextArguments = p.Parsed<typeof TEXT_PARAMETERS>;
