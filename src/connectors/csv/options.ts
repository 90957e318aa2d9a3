import * as p from "../../engine/parameters/parameters.js";
import { SOURCE_PARAMETERS } from "../../engine/plan/source.js";
import { encodingName } from "./encoding.js";
import { MOST_SAMPLE_BYTES, SMALLEST_SAMPLE_BYTES } from "./limits.js";
import { NULL_WORDS } from "./spellings.js";

const { timeColumn, timeUnit, dateFormat, timeZone, invalidTimes, columns } = SOURCE_PARAMETERS;

/** A tab, or a printable ASCII character other than the quote. */
const DELIMITER = /^[\t -!#-~]$/;

const delimiter = p.parameter("text", (value, role) => {
  const text = p.text.parse(value, role).replace(/^(\\t|tab)$/, "\t");
  return DELIMITER.test(text) ? text : p.refuse(value, role, 'one ASCII character, such as ";" or a tab');
});

export const CSV_PARAMETERS = {
  paths: p.required(p.listOf(p.text), "Files, folders or globs."),
  timeColumn,
  timeUnit,
  dateFormat,
  timeZone,
  invalidTimes,
  columns,
  dayFirst: p.optional(p.flag, "Whether `01/02/2024` is in February. By default a date in the file must prove it."),
  header: p.withDefault(p.flag, true, "Whether a line names the columns. Without one they are `_c0`, `_c1` and so on."),
  skipLines: p.optional(p.wholeNumber(0), "The number of lines above the header. By default it is detected."),
  delimiter: p.optional(delimiter, "The character between cells, or `tab`. By default it is detected."),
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
  multiLine: p.withDefault(
    p.flag,
    false,
    "Says that a large file has line breaks in quotes, where its start shows none.",
  ),
  trim: p.withDefault(p.flag, true, "Whether text that is not in quotes loses the spaces around it."),
  escapeFormulas: p.withDefault(
    p.flag,
    true,
    "Whether an apostrophe before text such as `=1+1` is an escape, which writing adds and reading takes off.",
  ),
  sampleBytes: p.withDefault(
    p.wholeNumber(SMALLEST_SAMPLE_BYTES, MOST_SAMPLE_BYTES),
    1 << 20,
    "How many bytes at a file's start the format and the types are detected from.",
  ),
};

export type CsvArguments = p.Parsed<typeof CSV_PARAMETERS>;
