import * as p from "../../engine/parameters/parameters.js";
import { TEXT_PARAMETERS } from "../text/options.js";

/** A tab, or a printable ASCII character other than the quote. */
const DELIMITER = /^[\t -!#-~]$/;

const delimiter = p.parameter("text", (value, role) => {
  const text = p.text.parse(value, role).replace(/^(\\t|tab)$/, "\t");
  return DELIMITER.test(text) ? text : p.refuse(value, role, 'one ASCII character, such as ";" or a tab');
});

export const CSV_PARAMETERS = {
  ...TEXT_PARAMETERS,
  header: p.withDefault(p.flag, true, "Whether a line names the columns. Without one they are `_c0`, `_c1` and so on."),
  skipLines: p.optional(p.wholeNumber(0), "The number of lines above the header. By default it is detected."),
  delimiter: p.optional(delimiter, "The character between cells, or `tab`. By default it is detected."),
  trim: p.withDefault(p.flag, true, "Whether text that is not in quotes loses the spaces around it."),
  escapeFormulas: p.withDefault(
    p.flag,
    true,
    "Whether an apostrophe before text such as `=1+1` is an escape, which writing adds and reading takes off.",
  ),
};

export type CsvArguments = p.Parsed<typeof CSV_PARAMETERS>;
