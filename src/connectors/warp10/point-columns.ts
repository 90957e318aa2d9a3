import { buildColumn } from "../../engine/values/build-column.js";
import { type Column, fixedColumn, structColumn } from "../../engine/columns/column.js";
import { WORD } from "../../engine/columns/word.js";
import { SparkflintError } from "../../engine/errors.js";
import { type DataType, field, structOf } from "../../engine/types/data-type.js";
import { msg, option } from "../../engine/wording.js";
import { storeLong } from "../digits.js";
import { type Points, VALUE_TYPES, type ValueType } from "./parse-lines.js";

/** Points of several types: the field of a point's type has its value, and the others are null. */
export const MIXED: DataType = structOf(VALUE_TYPES.map((type) => field(type, type)));

/** `unit` is the server's, in nanoseconds. Milliseconds become microseconds, in place; the other units stay. */
export function timeColumn({ count, times }: Points, unit: number): Column {
  const words = times.subarray(0, 2 * count);
  if (unit <= 1000) return fixedColumn(words, undefined, 8);
  for (let row = 0; row < count; row++) {
    const millis = words[2 * row + 1]! * WORD + (words[2 * row]! >>> 0);
    if (!storeLong(millis, 1000, 0, words, row))
      throw new SparkflintError(
        "INVALID_TIME",
        msg`A point has the time ${millis} ms, which no timestamp holds. Pass ${option("invalidTimes", "drop")}, or leave it out with ${option("begin")} and ${option("end")}.`,
      );
  }
  return fixedColumn(words, undefined, 8);
}

/** Turns longs into doubles or doubles into longs, in place, where that is exact. */
export function convertNumbers({ count, types, doubles }: Points, type: "long" | "double"): void {
  const longs = new BigInt64Array(doubles.buffer);
  const [wanted, other] = [VALUE_TYPES.indexOf(type), VALUE_TYPES.indexOf(type === "long" ? "double" : "long")];
  for (let row = types.indexOf(other); row >= 0 && row < count; row = types.indexOf(other, row + 1)) {
    if (type === "double") {
      const double = Number(longs[row]);
      if (BigInt(double) !== longs[row]) continue;
      doubles[row] = double;
    } else {
      const double = doubles[row]!;
      if (!Number.isInteger(double) || double < -(2 ** 63) || double >= 2 ** 63) continue;
      longs[row] = BigInt(double);
    }
    types[row] = wanted;
  }
}

export function valueColumn(points: Points, type: ValueType | "mixed"): Column {
  const { count, types, words, texts } = points;
  if (type === "mixed")
    return structColumn(
      count,
      VALUE_TYPES.map((member) => valueColumn(points, member)),
    );
  const wanted = VALUE_TYPES.indexOf(type);
  const flags = types.subarray(0, count).map((found) => Number(found === wanted));
  const valid = flags.includes(0) ? flags : undefined;
  if (type === "long" || type === "double") return fixedColumn(words.subarray(0, 2 * count), valid, 8);
  if (type === "boolean")
    return fixedColumn(
      flags.map((flag, row) => flag & words[2 * row]!),
      valid,
    );
  return buildColumn(
    Array.from(flags, (flag, row) => (flag ? texts.get(row) : null)),
    type,
    "A point's value",
  );
}

export const LOCATION_FIELDS = [field("latitude", "double"), field("longitude", "double"), field("elevation", "long")];

/** The column of LOCATION_FIELDS[index], from the points' text `latitude:longitude/elevation`. */
export function locationColumn({ count, locations }: Points, index: number): Column {
  const { type } = LOCATION_FIELDS[index]!;
  const values = new Array<unknown>(count).fill(null);
  for (const [row, location] of locations) {
    const [position, elevation] = location.split("/") as [string, string];
    const [latitude, longitude] = position.split(":");
    const text = [latitude, longitude, elevation][index];
    if (text) values[row] = type === "long" ? BigInt(text) : Number(text);
  }
  return buildColumn(values, type, "A point's place");
}
