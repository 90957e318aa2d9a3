// The forms in which `toArray`, `first` and `rows` give times and longs.
import type { Table } from "../../engine/columns/table.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { floorDivide, formatInstant } from "../../engine/time/calendar.js";
import { field, type Field, shapeOf } from "../../engine/types/data-type.js";
import { isWallClock, type Schema, TIME_UNIT_KEY } from "../../engine/types/schema.js";
import { type Reader, rowReader } from "../../engine/values/read-values.js";
import { msg, option } from "../../engine/wording.js";

export type TimeForm = "bigint" | "date" | "iso";
export type LongForm = "bigint" | "number";

export interface RowForm<Times extends TimeForm = TimeForm, Longs extends LongForm = LongForm> {
  /** Nanoseconds, the default; a Date, which drops what is finer than a millisecond; or ISO 8601 text in UTC. */
  readonly times?: Times | undefined;
  /** With `number`, a long that would be rounded is an error. */
  readonly longs?: Longs | undefined;
}

const FORM_PARAMETERS = {
  times: p.withDefault(p.oneOf("bigint", "date", "iso"), "bigint"),
  longs: p.withDefault(p.oneOf("bigint", "number"), "bigint"),
};

export type Form = p.Parsed<typeof FORM_PARAMETERS>;

export function parseForm({ times, longs }: p.Arguments, owner: string): Form {
  return p.parseArguments(FORM_PARAMETERS, { times, longs }, owner);
}

type Row = Record<string, unknown>;

/** For a value that is not null. It may change the value, which is new. */
type Conversion = (value: never) => unknown;

export function formedRowReader(rows: Table, schema: Schema, form: Form): Reader<Row> {
  const read = rowReader(rows.columns, schema);
  const convert = rowConversion(schema, form, undefined);
  return convert ? (row) => convert(read(row)) : read;
}

/** Undefined where nothing changes. `column` is the result's column that these fields lie in. */
function rowConversion(fields: Schema, form: Form, column: string | undefined): ((row: Row) => Row) | undefined {
  const changed = fields.flatMap((one) => {
    const convert = conversion(one, form, column ?? one.name);
    return convert ? [{ name: one.name, convert }] : [];
  });
  if (changed.length === 0) return undefined;
  return (row) => {
    for (const { name, convert } of changed) row[name] = converted(row[name], convert);
    return row;
  };
}

function converted(value: unknown, convert: Conversion | undefined): unknown {
  return value === null || !convert ? value : convert(value as never);
}

function conversion(of: Field, form: Form, column: string): Conversion | undefined {
  const shape = shapeOf(of.type);
  const inner = (type: Field["type"]): Conversion | undefined => conversion(field(of.name, type), form, column);
  const ofLong = form.longs === "number" ? (value: bigint): number => exactNumber(value, column) : undefined;
  switch (shape.family) {
    case "timestamp":
    case "timestamp_ntz":
      return timeConversion(of, form.times);
    case "long":
      return of.metadata[TIME_UNIT_KEY] === "ns" ? timeConversion(of, form.times) : ofLong;
    case "timeOfDay":
    case "dayTimeInterval":
      return ofLong;
    case "calendarInterval":
      return rowConversion([field("nanoseconds", "long")], form, column);
    case "struct":
      return rowConversion(shape.fields, form, column);
    case "array": {
      const ofItem = inner(shape.element);
      return ofItem && ((items: unknown[]) => items.map((item) => converted(item, ofItem)));
    }
    case "map": {
      const [ofKey, ofValue] = [inner(shape.key), inner(shape.value)];
      if (!ofKey && !ofValue) return undefined;
      return (map: Map<unknown, unknown>) =>
        new Map(Array.from(map, ([key, value]) => [converted(key, ofKey), converted(value, ofValue)]));
    }
    default:
      return undefined;
  }
}

function timeConversion(of: Field, form: TimeForm): Conversion | undefined {
  if (form === "bigint") return undefined;
  if (form === "date") return (nanos: bigint) => new Date(Number(floorDivide(nanos, 1_000_000n)));
  const zone = isWallClock(of) ? "" : "Z";
  return (nanos: bigint) => formatInstant(nanos).replace(" ", "T") + zone;
}

function exactNumber(value: bigint, column: string): number {
  const number = Number(value);
  if (Number.isSafeInteger(number) || BigInt(number) === value) return number;
  throw new SparkflintError(
    "INVALID_VALUE",
    msg`The column ${quote(column)} holds ${String(value)}, which a number would round. Leave ${option("longs", "number")} out, or cast that column to a string.`,
  );
}
