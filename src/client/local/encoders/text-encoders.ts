// CSV and JSON, with numbers and times spelled as Spark's writers spell them, so that either reads back with the same types.
import { gzipSync } from "node:zlib";
import { csvCell, csvHeading, inQuotes } from "../../../connectors/csv/quoting.js";
import { shortestFloat } from "../../../engine/columns/numbers.js";
import type { Table } from "../../../engine/columns/table.js";
import { formatInstant } from "../../../engine/time/calendar.js";
import { type DataType, familyOf, type Field, shapeOf } from "../../../engine/types/data-type.js";
import { isWallClock, type Schema, TIME_UNIT_KEY } from "../../../engine/types/schema.js";
import { javaText } from "../../../engine/values/cast.js";
import { valueReader } from "../../../engine/values/read-values.js";
import { base64Text } from "../../output/row-text.js";
import type { ByteSink, CsvEncoding, Encoder, JsonEncoding } from "./encoder.js";

/** For a value that is not null, as `valueReader` gives it. */
type Spelling = (value: unknown) => string;

export function csvEncoder(schema: Schema, options: CsvEncoding, sink: ByteSink): Encoder {
  const { delimiter, lineSep, nullValue, escapeFormulas } = options;
  // The shared rules know only the usual delimiters.
  const safe = (cell: string): string => (cell.includes(delimiter) && !cell.startsWith('"') ? inQuotes(cell) : cell);
  const spellings = schema.map((column): Spelling => {
    if (column.type === "long" && column.metadata[TIME_UNIT_KEY] === "ns") return isoTime(9, isWallClock(column));
    if (familyOf(column.type) !== "string") return atomSpelling(column.type);
    return (value) => {
      const cell = csvCell(value as string, escapeFormulas);
      return cell === nullValue ? inQuotes(cell) : cell;
    };
  });
  const header = schema.map(({ name }) => safe(csvHeading(name, escapeFormulas))).join(delimiter) + lineSep;
  const line = (values: readonly unknown[]): string =>
    values.map((value, at) => (value === null ? nullValue : safe(spellings[at]!(value)))).join(delimiter) + lineSep;
  return textEncoder(schema, options.isGzip, sink, { start: options.header ? header : "", line, end: "" });
}

export function jsonEncoder(schema: Schema, options: JsonEncoding, sink: ByteSink): Encoder {
  const { isArray, lineSep, ignoreNullFields } = options;
  const object = objectSpelling(schema, ignoreNullFields);
  let before = "";
  function item(values: readonly unknown[]): string {
    const text = before + lineSep + object(values);
    before = ",";
    return text;
  }
  const layout = isArray
    ? { start: "[", line: item, end: `${lineSep}]${lineSep}` }
    : { start: "", line: (values: readonly unknown[]) => object(values) + lineSep, end: "" };
  return textEncoder(schema, options.isGzip, sink, layout);
}

function textEncoder(
  schema: Schema,
  isGzip: boolean,
  sink: ByteSink,
  { start, line, end }: { start: string; line: (values: readonly unknown[]) => string; end: string },
): Encoder {
  let pending = start;
  function flush(): void {
    // A gzip file may be several, one after the other.
    sink(isGzip ? gzipSync(pending) : Buffer.from(pending));
    pending = "";
  }
  return {
    add({ length, columns }: Table) {
      const readers = schema.map(({ type }, at) => valueReader(columns[at]!, type));
      for (let row = 0; row < length; row++) pending += line(readers.map((read) => read(row)));
      flush();
    },
    finish() {
      pending += end;
      flush();
    },
  };
}

function atomSpelling(type: DataType): Spelling {
  if (type === "double") return (value) => javaText(value as number);
  if (type === "float") return (value) => javaText(shortestFloat(value as number));
  if (type === "timestamp" || type === "timestamp_ntz") return isoTime(6, type === "timestamp_ntz");
  return type === "binary" ? (value) => base64Text(value as Uint8Array) : String;
}

/** Always with all its decimals, by which a reader knows the precision from the first row on. */
function isoTime(decimals: number, hasNoZone: boolean): Spelling {
  return (nanos) => {
    const [seconds, fraction = ""] = formatInstant(nanos as bigint).split(".");
    return `${seconds!.replace(" ", "T")}.${fraction.padEnd(decimals, "0")}${hasNoZone ? "" : "Z"}`;
  };
}

function objectSpelling(fields: readonly Field[], skipsNulls: boolean): (values: readonly unknown[]) => string {
  const labels = fields.map(({ name }) => `${JSON.stringify(name)}:`);
  const spellings = fields.map(({ type }) => jsonSpelling(type, skipsNulls));
  return (values) => {
    const members = values.flatMap((value, at) =>
      value === null && skipsNulls ? [] : labels[at]! + spellings[at]!(value),
    );
    return `{${members.join()}}`;
  };
}

/** It takes a null too. */
function jsonSpelling(type: DataType, skipsNulls: boolean): Spelling {
  const spell = presentJsonSpelling(type, skipsNulls);
  return (value) => (value === null ? "null" : spell(value));
}

function presentJsonSpelling(type: DataType, skipsNulls: boolean): Spelling {
  const shape = shapeOf(type);
  if (shape.family === "array") {
    const item = jsonSpelling(shape.element, skipsNulls);
    return (items) => `[${(items as unknown[]).map(item).join()}]`;
  }
  if (shape.family === "map") {
    const [key, value] = [atomSpelling(shape.key), jsonSpelling(shape.value, skipsNulls)];
    const member = ([name, inner]: [unknown, unknown]): string => `${JSON.stringify(key(name))}:${value(inner)}`;
    return (map) => `{${Array.from(map as Map<unknown, unknown>, member).join()}}`;
  }
  if (shape.family === "struct") {
    const object = objectSpelling(shape.fields, skipsNulls);
    return (record) => object(shape.fields.map(({ name }) => (record as Record<string, unknown>)[name]));
  }
  const atom = atomSpelling(type);
  // JSON has no NaN and no infinity.
  if (type === "double" || type === "float")
    return (value) => (Number.isFinite(value) ? atom(value) : `"${atom(value)}"`);
  return /^(string|binary|date|timestamp)/.test(shape.family) ? (value) => JSON.stringify(atom(value)) : atom;
}
