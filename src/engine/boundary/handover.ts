// Arrow data goes to a user's function through this file, and the columns that it returns come back through it.
import { type RecordBatch, type Schema as ArrowSchema, Table as ArrowTable, type Vector } from "apache-arrow";
import { toArrowSchema, batchFromTable } from "../arrow/export.js";
import type { Vetting } from "../values/build-column.js";
import { type Column, fixedColumn, usedItems, validityOf, viewOf } from "../columns/column.js";
import { copyColumn } from "../columns/copy.js";
import { type Table, tableOf } from "../columns/table.js";
import { quote } from "../errors.js";
import {
  type DataType,
  type Family,
  familyOf,
  field,
  type Field,
  isFloating,
  type Shape,
  shapeOf,
  structOf,
} from "../types/data-type.js";
import { warn } from "../warnings.js";
import { columnOfTimes, columnOfValues } from "./results.js";
import { inNanoseconds, isTemporal, type Leaf } from "./time-units.js";
import { columnOfVector, isTemporalVector, isVector, valuesOfVector } from "./vectors.js";

const ARRAY_OF_TYPE = new Map<DataType, string>([
  ["double", "Float64Array"],
  ["float", "Float32Array"],
  ["long", "BigInt64Array"],
  ["integer", "Int32Array"],
]);

/** Their vectors' toArray() gives integers, among which none can stand for a null. */
const WITHOUT_NAN: readonly Family[] = ["byte", "short", "integer", "long", "timestamp", "timestamp_ntz"];

/** A copy of the rows, which a function may write to and keep. Under a null lies NaN where the type has it, else 0. */
export function batchForFunction(
  rows: Table,
  fields: readonly Field[],
  schema: ArrowSchema = toArrowSchema(fields),
): RecordBatch {
  const columns = fields.map(({ type }, index) => withNullsMarked(copyColumn(rows.columns[index]!), type));
  return batchFromTable({ length: rows.length, columns }, schema);
}

/** Prepares the calls of one function. Its Arrow schema is made once, as there may be very many calls with few rows. */
export function handovers(fields: readonly Field[], owner: string): (rows: Table) => Handover {
  const schema = toArrowSchema(fields);
  return (rows) => new Handover(rows, fields, owner, schema);
}

/** One call of a function that takes Arrow data. */
export class Handover {
  private readonly batch: RecordBatch;
  /** For each column that has nulls and no NaN, the methods that the function called on its vectors. */
  private readonly methodsUsed = new Map<number, Set<string>>();

  constructor(
    private readonly rows: Table,
    private readonly fields: readonly Field[],
    /** Names the function in a warning. */
    private readonly owner: string,
    schema?: ArrowSchema,
  ) {
    this.batch = batchForFunction(rows, fields, schema);
    fields.forEach(({ type }, index) => {
      if (validityOf(rows.columns[index]!)?.includes(0) && WITHOUT_NAN.includes(familyOf(type)))
        this.methodsUsed.set(index, new Set());
    });
  }

  withBatch(call: (batch: RecordBatch) => unknown): unknown {
    return this.watching(this.batch, call);
  }

  withTable(call: (table: ArrowTable) => unknown): unknown {
    return this.watching(new ArrowTable(this.batch), call);
  }

  /** A column from the list, typed array or Arrow vector that the function gave. It shares no memory with that. */
  takeBack(values: Iterable<unknown>, type: DataType, subject: string): Column {
    if (isVector(values)) return columnOfVector(values, type, subject);
    const valid = this.lostValidity(values, type);
    if (Object.prototype.toString.call(values) === `[object ${ARRAY_OF_TYPE.get(type)}]`)
      return fixedColumn((values as Float64Array).slice(), valid);
    const list = valid ? [...values].map((value, row) => (valid[row] ? value : null)) : [...values];
    return columnOfValues(list, type, subject, this.keepingUnits);
  }

  takeBackTimes(values: Iterable<unknown>, subject: string): Column {
    if (isTemporalVector(values)) return columnOfTimes(valuesOfVector(values, subject), subject);
    const valid = this.lostValidity(values, "timestamp");
    const list = [...values].map((value, row) => (valid?.[row] === 0 ? null : value));
    return columnOfTimes(isVector(values) ? list : this.keepingUnits(list, "timestamp", subject), subject);
  }

  private readonly keepingUnits: Vetting = (values, type, subject) => {
    if (!isTemporal(type)) return values;
    const leaves = this.fields.flatMap((given, index) => leafColumns(this.rows.columns[index]!, given.type));
    return inNanoseconds(values, type, leaves, subject);
  };

  /** Makes the call, and warns where it read a column with toArray() and never asked for its nulls. */
  private watching<Holder extends RecordBatch | ArrowTable>(
    holder: Holder,
    call: (holder: Holder) => unknown,
  ): unknown {
    if (this.methodsUsed.size === 0) return call(holder);
    const getChildAt = holder.getChildAt.bind(holder) as (index: number) => Vector | null;
    holder.getChildAt = (index: number) => {
      const [vector, used] = [getChildAt(index), this.methodsUsed.get(index)];
      if (vector && used) for (const method of ["toArray", "isValid", "get"] as const) noteUse(vector, method, used);
      return vector;
    };
    const result = call(holder);
    for (const index of this.columnsReadWithoutNulls()) {
      warn(
        "SUSPECT_FUNCTION",
        `${this.owner} called toArray() on ${quote(this.fields[index]!.name)}, which shows its nulls as 0. ` +
          "Ask the vector's isValid(row), or read it as [...vector].",
      );
    }
    return result;
  }

  private columnsReadWithoutNulls(): number[] {
    return [...this.methodsUsed].filter(([, used]) => used.has("toArray") && used.size === 1).map(([index]) => index);
  }

  /**
   * If the function returned a column's toArray() unchanged, this is that column's validity, which the array lost.
   * Small integers can be equal by chance, so an equal copy of the array counts only for times.
   */
  private lostValidity(values: object, type: DataType): Uint8Array | undefined {
    const given = values as ArrayLike<unknown> & { buffer?: unknown };
    const index = this.columnsReadWithoutNulls().find((candidate) => {
      const column = this.rows.columns[candidate]!;
      const source = this.fields[candidate]!;
      const isSameArray = given.buffer === (this.batch.data.children[candidate]!.values as Uint8Array).buffer;
      const mayBeCopy = isTemporal(type) && isTemporal(source.type);
      if (given.length !== column.length || !(isSameArray || mayBeCopy)) return false;
      const asHanded = batchForFunction(tableOf([column]), [source])
        .getChildAt(0)!
        .toArray() as unknown[];
      return asHanded.every((value, row) => value === given[row]);
    });
    return index === undefined ? undefined : validityOf(this.rows.columns[index]!);
  }
}

/** Records a method's first call in `used`, and then puts the original back, so that later calls cost nothing extra. */
function noteUse(vector: Vector, method: "toArray" | "isValid" | "get", used: Set<string>): void {
  const original = Reflect.get(vector, method) as (...args: unknown[]) => unknown;
  Reflect.set(vector, method, (...args: unknown[]) => {
    Reflect.set(vector, method, original);
    used.add(method);
    return original.apply(vector, args);
  });
}

/**
 * Writes NaN or 0 under each null, in place, because a vector's toArray() ignores the validity. A struct's nulls are
 * copied to its fields, which can be read without it.
 */
function withNullsMarked(column: Column, type: DataType): Column {
  const shape = shapeOf(type);
  if (column.kind === "list") return { ...column, items: withNullsMarked(column.items, itemTypeOf(type)) };
  if (shape.family === "struct" && (column.kind === "struct" || column.kind === "nulls")) {
    const valid = validityOf(column);
    const children = shape.fields.map((inner, index) =>
      withNullsMarked(column.kind === "struct" ? nulledWith(column.children[index]!, valid) : column, inner.type),
    );
    return { kind: "struct", length: column.length, valid, children };
  }
  const valid = validityOf(column);
  if (!valid) return column;
  if (isFloating(type)) {
    const values = type === "double" ? viewOf(column, Float64Array) : viewOf(column, Float32Array);
    for (let row = 0; row < valid.length; row++) if (valid[row] === 0) values[row] = NaN;
    return fixedColumn(values, valid);
  }
  if (column.kind === "fixed") {
    const { bytes, width } = column;
    for (let row = 0; row < valid.length; row++) if (valid[row] === 0) bytes.fill(0, row * width, (row + 1) * width);
  }
  return column;
}

function nulledWith(column: Column, valid: Uint8Array | undefined): Column {
  if (!valid || column.kind === "nulls") return column;
  return { ...column, valid: valid.map((flag, row) => flag & (column.valid?.[row] ?? 1)) };
}

function leafColumns(column: Column, type: DataType): Leaf[] {
  if (column.kind === "nulls") return [];
  if (column.kind === "list") return leafColumns(usedItems(column), itemTypeOf(type));
  const shape = shapeOf(type);
  if (column.kind !== "struct" || shape.family !== "struct") return [{ type, column }];
  return shape.fields.flatMap((inner, index) => leafColumns(column.children[index]!, inner.type));
}

/** The type of an array's elements, or of a map's entries. */
function itemTypeOf(type: DataType): DataType {
  const shape = shapeOf(type);
  if (shape.family === "map") return structOf([field("key", shape.key), field("value", shape.value)]);
  return (shape as Extract<Shape, { family: "array" }>).element;
}
