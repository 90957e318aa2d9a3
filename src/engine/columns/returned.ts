import { type Data, type DataType as ArrowType, util, type Vector } from "apache-arrow";
import type { DataType } from "../types/data-type.js";
import { arrowTypeOf } from "./arrow-export.js";
import { columnFromData } from "./arrow-import.js";
import { buildColumn } from "./build-column.js";
import { type Column, fixedColumn } from "./column.js";
import { concatColumns } from "./concat.js";

const ARRAY_OF_TYPE = new Map<DataType, string>([
  ["double", "Float64Array"],
  ["float", "Float32Array"],
  ["long", "BigInt64Array"],
  ["integer", "Int32Array"],
]);

export function isListLike(values: unknown): values is Iterable<unknown> {
  return typeof values === "object" && values !== null && Symbol.iterator in values;
}

/** A column from the list, typed array or Arrow vector that a user's function gave. */
export function returnedColumn(values: Iterable<unknown>, type: DataType, subject: string): Column {
  if (isVector(values) && util.compareTypes(arrowTypeOf(type), values.type as ArrowType))
    return concatColumns(values.data.map((data: Data) => columnFromData(data)));
  // A copy, as the function may fill the same array again.
  if (Object.prototype.toString.call(values) === `[object ${ARRAY_OF_TYPE.get(type)}]`)
    return fixedColumn((values as Float64Array).slice());
  return buildColumn([...values], type, subject);
}

function isVector(values: object): values is Vector {
  return "data" in values && "type" in values;
}
