// Columns whose values are in the names of folders, as in `day=2024-01-02`. The rules are Spark's, and then those of the
// bridge's `FolderValues`: a code such as 0700 stays text.
import type { Column } from "../engine/columns/column.js";
import { scaledInteger } from "../engine/columns/decimal.js";
import { parseInstant } from "../engine/time/text.js";
import { UTC } from "../engine/time/zone.js";
import { type DataType, field, type Field } from "../engine/types/data-type.js";
import { buildColumn } from "../engine/values/build-column.js";
import { castColumn, javaText } from "../engine/values/cast.js";

const WHOLE_NUMBER = /^(?!-0$)-?(0|[1-9]\d*)$/;
const PLAIN_FRACTION = /^-?(0|[1-9]\d*)\.\d+$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const TIMESTAMP = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d)?$/;
const MOST_DIGITS = 38;

/** The one type that holds these values, each of which reads back the same. An empty one is a null. */
export function typeOfFolderValues(values: readonly string[]): DataType {
  const texts = [...new Set(values)].filter((text) => text !== "");
  if (texts.length === 0) return "void";
  if (texts.every((text) => WHOLE_NUMBER.test(text))) return wholeNumberType(texts.map(BigInt));
  // As in the versions 1.1 and 1.10.
  const areDistinct = new Set(texts.map((text) => javaText(Number(text)))).size === texts.length;
  if (areDistinct && texts.every(isDouble)) return "double";
  if (!texts.every((text) => (DATE.test(text) || TIMESTAMP.test(text)) && parseInstant(text, UTC) !== undefined))
    return "string";
  return texts.every((text) => DATE.test(text)) ? "date" : "timestamp";
}

/** A row for each value. */
export function folderColumn(values: readonly string[], { name, type }: Field): Column {
  const texts = buildColumn(
    values.map((text) => (text === "" ? null : text)),
    "string",
    `The folders of ${name}`,
  );
  return type === "void"
    ? buildColumn(
        values.map(() => null),
        type,
        name,
      )
    : castColumn(texts, field(name, "string"), type);
}

function wholeNumberType(numbers: readonly bigint[]): DataType {
  const fit = (bits: number): boolean => numbers.every((number) => BigInt.asIntN(bits, number) === number);
  if (fit(64)) return fit(32) ? "integer" : "long";
  const hasLong = numbers.some(
    (number) => BigInt.asIntN(64, number) === number && BigInt.asIntN(32, number) !== number,
  );
  const digits = numbers.reduce(
    (most, number) => Math.max(most, `${number}`.replace("-", "").length),
    hasLong ? 20 : 0,
  );
  return digits <= MOST_DIGITS ? `decimal(${digits},0)` : "string";
}

/** A long beside a fraction is text, since a double would round it. */
function isDouble(text: string): boolean {
  if (WHOLE_NUMBER.test(text)) return Math.abs(Number(text)) < 2 ** 31;
  if (javaText(Number(text)) === text) return true;
  const scale = 10n ** BigInt(text.length);
  return PLAIN_FRACTION.test(text) && scaledInteger(text, scale) === scaledInteger(`${Number(text)}`, scale);
}
