import { buildColumns, isAbsent, ownValue } from "../../engine/values/build-column.js";
import { viewOf } from "../../engine/columns/column.js";
import { EARLIEST, LATEST } from "../../engine/time/span.js";
import { quote } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { field, type Field } from "../../engine/types/data-type.js";
import { parseFields } from "../../engine/types/ddl.js";
import type { TableNode } from "../backend/nodes.js";
import { checkNesting, inferFields } from "./infer-type.js";
import type { Arguments } from "../../engine/parameters/parameters.js";

export type RowsNode = Extract<TableNode, { kind: "rows" }>;

/** Copies objects, or with a schema also arrays of values, into columns. */
export function tableFromRows(given: unknown, ddl: string | undefined, timeColumn: string): RowsNode {
  if (typeof given !== "object" || given === null || !(Symbol.iterator in given))
    p.refuse(given, "fromRows's rows", "a list of objects");
  const declared = ddl === undefined ? undefined : parseFields(ddl);
  const rows = Array.from(given as Iterable<unknown>, (row, index) => asRecord(row, index, declared));
  if (rows.length === 0 && !declared) {
    throw p.invalid(
      'fromRows has no rows to infer the columns from. Pass a schema, such as "time timestamp, price double".',
    );
  }
  if (!declared) rows.forEach(checkNesting);
  const schema =
    declared ?? inferFields(rows).map((column) => (column.name === timeColumn ? asTimeField(column, rows) : column));
  const columns = buildColumns(rows, schema, (name) => `The column ${quote(name)}`);
  return { kind: "rows", schema, rows: { length: rows.length, columns } };
}

/** A long that is out of range as microseconds, and so in any larger unit, can only be nanoseconds, as `toArray` gives. */
export function withEvidentUnit({ schema, rows }: RowsNode, timeColumn: string, options: Arguments): Arguments {
  const index = schema.findIndex(({ name, type }) => name === timeColumn && type === "long");
  if (index < 0 || !isAbsent(options.timeUnit) || !isAbsent(options.dateFormat)) return options;
  const isBeyond = (time: bigint): boolean => time > LATEST / 1000n || time < EARLIEST / 1000n;
  return viewOf(rows.columns[index]!, BigInt64Array).some(isBeyond) ? { ...options, timeUnit: "ns" } : options;
}

function asRecord(row: unknown, index: number, declared: readonly Field[] | undefined): Arguments {
  if (p.isRecord(row)) return row;
  if (Array.isArray(row) && row.length === declared?.length)
    return Object.fromEntries(declared.map(({ name }, at) => [name, row[at]]));
  return p.refuse(row, `fromRows's row ${index}`, "an object, or an array with a value for each column of the schema");
}

/** Times that are all whole numbers become a long: a double could hold fractions, and would force a `time` of nanoseconds. */
function asTimeField(column: Field, rows: readonly Arguments[]): Field {
  const isWhole = (value: unknown): boolean => isAbsent(value) || Number.isSafeInteger(value);
  return column.type === "double" && rows.every((row) => isWhole(ownValue(row, column.name)))
    ? field(column.name, "long")
    : column;
}
