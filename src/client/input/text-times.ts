import { buildColumn } from "../../engine/values/build-column.js";
import { scaledInteger } from "../../engine/columns/decimal.js";
import { valueReader } from "../../engine/values/read-values.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import { formatDate, NANOS_PER_DAY } from "../../engine/time/calendar.js";
import { parseInstant } from "../../engine/time/text.js";
import { UTC } from "../../engine/time/zone.js";
import type { RowsNode } from "./from-rows.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import { msg, option } from "../../engine/wording.js";

const FINER_THAN_MICROSECONDS = /[T :]\d+[.,]\d{7}/i;
/** In any other unit, a count this large lies past the last time that can be held. */
const PLAINLY_NANOSECONDS = 10n ** 17n;

/**
 * Where a text time has more decimals than a timestamp holds, the table and options that keep them all. That takes the
 * unit `ns`, by which a bare number would be a count of nanoseconds, so dates such as 20240102 are spelled out.
 */
export function keepingFineTimes(table: RowsNode, timeColumn: string, options: Arguments): [RowsNode, Arguments] {
  const index = table.schema.findIndex(({ name, type }) => name === timeColumn && type === "string");
  if (index < 0 || (options.timeUnit ?? undefined) !== undefined) return [table, options];
  const { length, columns } = table.rows;
  const read = valueReader(columns[index]!, "string");
  const texts = Array.from({ length }, (_, row) => read(row) as string | null);
  if (!texts.some((text) => text !== null && FINER_THAN_MICROSECONDS.test(text))) return [table, options];

  const fine = { ...options, timeUnit: "ns" };
  if (typeof options.dateFormat === "string") return [table, fine];
  const spelled = texts.map((text) => text && withoutBareNumber(text, timeColumn, options.invalidTimes === "drop"));
  const column = buildColumn(spelled, "string", `The column ${quote(timeColumn)}`);
  return [{ ...table, rows: { length, columns: columns.with(index, column) } }, fine];
}

function withoutBareNumber(text: string, timeColumn: string, dropsInvalid: boolean): string | null {
  const number = scaledInteger(text.trim(), 1n);
  if (number === undefined || number >= PLAINLY_NANOSECONDS || number <= -PLAINLY_NANOSECONDS) return text;
  const midnight = parseInstant(text, UTC);
  if (midnight !== undefined) return formatDate(Number(midnight / NANOS_PER_DAY));
  if (dropsInvalid) return null;
  const cause = `The time column ${quote(timeColumn)} holds ${quote(text)}, a number with no unit, among dates and times.`;
  throw new SparkflintError(
    "INVALID_TIME",
    msg`${cause} Correct it, pass ${option("timeUnit", "ns")} if that is its unit, or pass ${option("invalidTimes", "drop")} to drop such rows.`,
  );
}
