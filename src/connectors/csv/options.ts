import * as p from "../../engine/parameters/parameters.js";
import { SOURCE_PARAMETERS } from "../../engine/plan/source.js";
import { encodingName, SMALLEST_SAMPLE } from "./encoding.js";
import { NULL_WORDS } from "./spellings.js";

export const MOST_SAMPLE_BYTES = 256 << 20;

const { timeUnit, dateFormat, timeZone, invalidTimes, columns } = SOURCE_PARAMETERS;

const delimiter: p.Parameter<string> = p.parameter("text", (value, role) => {
  const text = p.text.parse(value, role).replace(/^(\\t|tab)$/, "\t");
  return /^[\t -!#-~]$/.test(text) ? text : p.refuse(value, role, 'one ASCII character, such as ";" or a tab');
});

export const CSV_PARAMETERS = {
  paths: p.listOf(p.text),
  timeColumn: p.optional(p.columnName),
  timeUnit,
  dateFormat,
  timeZone,
  invalidTimes,
  columns,
  dayFirst: p.optional(p.flag),
  header: p.withDefault(p.flag, true),
  skipLines: p.optional(p.wholeNumber(0)),
  delimiter: p.optional(delimiter),
  decimal: p.optional(p.oneOf(".", ",")),
  encoding: p.optional(encodingName),
  nullValue: p.withDefault(p.anyListOf(p.text), NULL_WORDS),
  schema: p.optional(p.schema),
  types: p.withDefault(p.byColumn(p.dataType), {}),
  invalidCells: p.withDefault(p.oneOf("error", "null", "drop"), "error"),
  multiLine: p.withDefault(p.flag, false),
  trim: p.withDefault(p.flag, true),
  escapeFormulas: p.withDefault(p.flag, true),
  sampleBytes: p.withDefault(p.wholeNumber(SMALLEST_SAMPLE, MOST_SAMPLE_BYTES), 1 << 20),
};

export type CsvArguments = p.Parsed<typeof CSV_PARAMETERS>;
