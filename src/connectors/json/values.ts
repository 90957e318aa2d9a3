// Tokens as columns of any type.
import {
  bytesColumn,
  type Column,
  fixedColumn,
  type FixedColumn,
  listColumn,
  structColumn,
  viewOf,
} from "../../engine/columns/column.js";
import type { LocalTimes } from "../../engine/time/local-times.js";
import { type DataType, familyOf, type Field, isFloating, isNumeric, shapeOf } from "../../engine/types/data-type.js";
import { buildColumn } from "../../engine/values/build-column.js";
import { type Cells, type ColumnParser, type Reject, scalarParser } from "../text/cells.js";
import type { CellRules, PlannedColumn } from "../text/plan.js";
import { declaredJsonTime, isTemporal } from "../text/time-form.js";
import { Kind, type Tokens } from "./tokens.js";

type Parser = ColumnParser<Tokens>;

const BASE_64 = /^[\w+/\s-]*={0,2}$/;

/** Whether `valueParser` has it. The others, such as intervals, are left to Spark's reader. */
export function isReadable(type: DataType): boolean {
  const shape = shapeOf(type);
  if (shape.family === "array") return isReadable(shape.element);
  if (shape.family === "map") return shape.key === "string" && isReadable(shape.value);
  if (shape.family === "struct") return shape.fields.every((inner) => isReadable(inner.type));
  return isNumeric(type) || isTemporal(type) || ["string", "boolean", "binary"].includes(shape.family);
}

export function valueParser(column: PlannedColumn, rules: CellRules, clock: LocalTimes): Parser {
  const inner = (type: DataType): Parser => {
    const time = isTemporal(type) ? declaredJsonTime(type) : undefined;
    return valueParser({ name: column.name, source: column.source, type, decimal: ".", time }, rules, clock);
  };
  const shape = shapeOf(column.type);
  if (shape.family === "struct")
    return structParser(
      shape.fields,
      shape.fields.map(({ type }) => inner(type)),
    );
  if (shape.family === "array") return listParser(Kind.Array, inner(shape.element));
  if (shape.family === "map") return listParser(Kind.Object, entriesParser(inner(shape.value)));
  if (shape.family === "binary") return binaryColumn;
  if (familyOf(column.type) === "string") return textColumn;
  const parse = scalarParser(column, rules, clock);
  return (tokens, cells, reject) => {
    const values = parse(column.decimal === "," ? withDecimalComma(tokens) : tokens, cells, reject);
    return isFloating(column.type) && values.valid ? withNaN(values as FixedColumn, tokens, cells) : values;
  };
}

/** For each name, each object's token of that member; -1 where it lacks it, or it is null. */
export function memberCells(tokens: Tokens, objects: ArrayLike<number>, names: readonly string[]): Int32Array[] {
  const { nexts, keys, kinds } = tokens;
  const cells = names.map(() => new Int32Array(objects.length).fill(-1));
  const byName = new Map(names.map((name, place) => [name, cells[place]!]));
  const byKey = tokens.names.map((name) => byName.get(name));
  for (let row = 0; row < objects.length; row++) {
    const object = objects[row]!;
    if (object < 0) continue;
    for (let inner = object + 1; inner < nexts[object]!; inner = nexts[inner]!) {
      const column = byKey[keys[inner]!];
      if (column !== undefined) column[row] = kinds[inner] === Kind.Null ? -1 : inner;
    }
  }
  return cells;
}

/** The cells that are of this kind. Any other is rejected, but for empty text, which is null. */
function containers(tokens: Tokens, cells: Int32Array, kind: Kind, reject: Reject): Int32Array {
  return cells.map((cell, row) => {
    if (cell < 0 || tokens.kinds[cell] === kind) return cell;
    if (tokens.starts[cell]! < tokens.ends[cell]!) reject(row, tokens.text(cell));
    return -1;
  });
}

function validity(cells: Int32Array): Uint8Array | undefined {
  return cells.includes(-1) ? new Uint8Array(cells.map((cell) => Number(cell >= 0))) : undefined;
}

function structParser(fields: readonly Field[], parsers: readonly Parser[]): Parser {
  const names = fields.map(({ name }) => name);
  return (tokens, cells, reject) => {
    const objects = containers(tokens, cells, Kind.Object, reject);
    const children = memberCells(tokens, objects, names).map((inner, at) => parsers[at]!(tokens, inner, reject));
    return structColumn(cells.length, children, validity(objects));
  };
}

/** For a map, `parseItems` gets the tokens of its members, also those that are null. */
function listParser(kind: Kind, parseItems: Parser): Parser {
  return (tokens, cells, reject) => {
    const { nexts, kinds } = tokens;
    const lists = containers(tokens, cells, kind, reject);
    const offsets = new Int32Array(cells.length + 1);
    const items: number[] = [];
    const rows: number[] = [];
    lists.forEach((list, row) => {
      for (let item = list + 1; list >= 0 && item < nexts[list]!; item = nexts[item]!) {
        items.push(kind === Kind.Array && kinds[item] === Kind.Null ? -1 : item);
        rows.push(row);
      }
      offsets[row + 1] = items.length;
    });
    const values = parseItems(tokens, Int32Array.from(items), (item, text) => reject(rows[item]!, text));
    return listColumn(offsets, values, validity(lists));
  };
}

function entriesParser(parseValues: Parser): Parser {
  return (tokens, members, reject) => {
    const names = Array.from(members, (member) => tokens.names[tokens.keys[member]!]);
    const cells = members.map((member) => (tokens.kinds[member] === Kind.Null ? -1 : member));
    return structColumn(members.length, [buildColumn(names, "string", "A map"), parseValues(tokens, cells, reject)]);
  };
}

/** What is no text is kept as it was written. */
function textColumn(tokens: Tokens, cells: Int32Array): Column {
  const { bytes, starts, ends, kinds } = tokens;
  // An escape is never shorter than what it stands for.
  const out = Buffer.alloc(cells.reduce((sum, cell) => (cell < 0 ? sum : sum + ends[cell]! - starts[cell]!), 0));
  const offsets = new Int32Array(cells.length + 1);
  let used = 0;
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row]!;
    if (cell >= 0 && kinds[cell] === Kind.Escaped) used += out.write(tokens.text(cell), used);
    else if (cell >= 0) for (let at = starts[cell]!; at < ends[cell]!; at++) out[used++] = bytes[at]!;
    offsets[row + 1] = used;
  }
  return bytesColumn(offsets, new Uint8Array(out.buffer, out.byteOffset, used), validity(cells));
}

function binaryColumn(tokens: Tokens, cells: Int32Array, reject: Reject): Column {
  const values = Array.from(cells, (cell, row) => {
    if (cell < 0) return null;
    const text = tokens.text(cell);
    if (tokens.isText(cell) && BASE_64.test(text)) return Buffer.from(text, "base64");
    reject(row, text);
    return null;
  });
  return buildColumn(values, "binary", "A column");
}

/** JSON's own numbers have a point, whatever those in quotes have. */
function withDecimalComma(tokens: Tokens): Cells {
  const { bytes, starts, ends } = tokens;
  const text = (cell: number): string =>
    tokens.isText(cell) ? tokens.text(cell) : tokens.text(cell).replace(".", ",");
  return { bytes, starts, ends, text };
}

/** Delimited text takes NaN for null. Spark's JSON keeps it. */
function withNaN(column: FixedColumn, tokens: Tokens, cells: Int32Array): Column {
  const values = column.width === 4 ? viewOf(column, Float32Array) : viewOf(column, Float64Array);
  const valid = column.valid!;
  cells.forEach((cell, row) => {
    if (valid[row] === 1 || cell < 0 || tokens.text(cell) !== "NaN") return;
    values[row] = NaN;
    valid[row] = 1;
  });
  return fixedColumn(values, valid);
}
