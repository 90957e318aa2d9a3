// Columns other than `time` that hold a time: when a row became known, and when it ends.
import { zeros } from "../columns/arena.js";
import { type Column, validityOf, viewOf } from "../columns/column.js";
import type { Table } from "../columns/table.js";
import { selectionVector, takeColumn } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import { quote, SparkflintError } from "../errors.js";
import { inputColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { formatInstant } from "../time/calendar.js";
import { EXCEL } from "../time/excel.js";
import { REPEATED_TIMES, SKIPPED_TIMES } from "../time/local-times.js";
import { familyOf, field, isNumeric, typeText } from "../types/data-type.js";
import { type Schema, TIME_UNIT_KEY } from "../types/schema.js";
import { timeConverter } from "../values/convert-times.js";
import { valueReader } from "../values/read-values.js";
import { warn } from "../warnings.js";
import { callWith, msg, option, type Wording } from "../wording.js";

const READING = {
  timeUnit: p.optional(
    p.parameter("timeUnit", (value, role) => (value === EXCEL ? EXCEL : p.timeUnit.parse(value, role))),
  ),
  dateFormat: p.optional(p.text),
  timeZone: p.timeZone,
  repeatedTimes: p.optional(p.oneOf(...REPEATED_TIMES)),
  skippedTimes: p.optional(p.oneOf(...SKIPPED_TIMES)),
};

export type TimeReading = p.Parsed<typeof READING>;

/** The options by which a series' source read `time`. Whoever makes the plan passes them on, for its other times. */
export const timeReading = p.internal(p.withDefault(p.objectOf(READING, "the options of a source"), {}));

export const KNOWN_AT = p.optional(
  p.columnName,
  "The right column that says when each row became known. A left row then sees, of the right rows of one key and " +
    "time, only the last that was known by its own time.",
);

const TIME_FAMILIES: readonly string[] = ["timestamp", "timestamp_ntz", "date", "string", "void"];

export interface TimeColumn {
  readonly index: number;
  /** Nanoseconds, and which of them are not null; absent where none is. */
  read(rows: Table): { times: BigInt64Array; valid: Uint8Array | undefined };
}

/** A long is nanoseconds, unless it declares another unit. Any other type is read as the series' `time` would be. */
export function timeColumn(series: Schema, name: string, reading: TimeReading, role: Wording): TimeColumn {
  const { index, type, metadata } = inputColumn(series, name, role);
  if (!isNumeric(type) && !TIME_FAMILIES.includes(familyOf(type))) {
    throw new SparkflintError(
      "TYPE_MISMATCH",
      msg`${role} needs times, but ${quote(name)} has the type ${typeText(type)}. Name a timestamp, a date, a long of nanoseconds or text.`,
    );
  }
  const declaresUnit = TIME_UNIT_KEY in metadata;
  if (type === "long" && !declaresUnit && ((reading.timeUnit ?? 1n) !== 1n || reading.dateFormat !== undefined)) {
    warn(
      "SUSPECT_TIME",
      msg`${role} ${quote(name)} is a long, so it counts nanoseconds, unlike the time column. To read both alike, convert it first: ${callWith("cast", "types", { [name]: "decimal(19,0)" })}.`,
    );
  }
  const ofLong = type === "long" && { timeUnit: declaresUnit ? undefined : 1n, dateFormat: undefined };
  // The order of the rows tells nothing of this column.
  const repeatedTimes = reading.repeatedTimes === "infer" ? undefined : reading.repeatedTimes;
  const converter = timeConverter(field(name, type, metadata), {
    ...reading,
    ...ofLong,
    repeatedTimes,
    invalidTimes: "drop",
  });

  function convert(column: Column): BigInt64Array {
    const converted = converter.convert(column);
    const refused = converted.valid?.indexOf(0) ?? -1;
    if (refused < 0) return viewOf(converted, BigInt64Array);
    throw new SparkflintError(
      "INVALID_TIME",
      msg`${role} ${quote(name)} holds ${quote(valueReader(column, type)(refused))}, which is no time from 1677 to 2262 in the zone ${reading.timeZone.name}. Correct it, or check the source's ${option("timeUnit")}, ${option("dateFormat")} and ${option("timeZone")}.`,
    );
  }

  return {
    index,
    read({ columns, length }) {
      const valid = validityOf(columns[index]!);
      if (length === 0) return { times: new BigInt64Array(0), valid: undefined };
      if (!valid?.includes(0)) return { times: convert(columns[index]!), valid: undefined };
      const present = selectionVector(valid);
      const times = zeros(BigInt64Array, length);
      if (present.length === 0) return { times, valid };
      const values = convert(takeColumn(columns[index]!, present));
      for (let at = 0; at < present.length; at++) times[present[at]!] = values[at]!;
      return { times, valid };
    },
  };
}

export interface KnownAtColumn {
  readonly index: number;
  read(rows: Table): BigInt64Array;
}

export function knownAtColumn(
  series: Schema,
  name: string,
  reading: TimeReading,
  operator: string,
  parameter = "knownAt",
): KnownAtColumn {
  const role = msg`${operator}'s ${option(parameter)}`;
  const column = timeColumn(series, name, reading, role);
  return {
    index: column.index,
    read(rows) {
      const { times, valid } = column.read(rows);
      if (!valid) return times;
      const time = formatInstant(timesOf(rows)[valid.indexOf(0)]!);
      throw new SparkflintError(
        "INVALID_TIME",
        msg`${role} ${quote(name)} is null in a row at ${time} UTC. Give every row the time at which it became known, or filter such rows out.`,
      );
    },
  };
}
