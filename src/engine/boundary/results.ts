// What a user's function gives back as JavaScript values becomes a column here, or is refused.
import {
  asEntries,
  asList,
  asRecord,
  buildColumn,
  instantOf,
  misfit,
  ownValue,
  type Vetting,
} from "../values/build-column.js";
import { type Column, fixedColumn } from "../columns/column.js";
import { quote, SparkflintError } from "../errors.js";
import { EARLIEST, LATEST } from "../time/span.js";
import { type DataType, shapeOf } from "../types/data-type.js";
import { isA } from "../types/kinds.js";

export function isListLike(values: unknown): values is Iterable<unknown> {
  return typeof values === "object" && values !== null && Symbol.iterator in values;
}

/** A column of the results of `count` calls. `subject` says whose they are. */
export function columnOfResults(
  count: number,
  resultAt: (index: number) => unknown,
  type: DataType,
  subject: string,
): Column {
  const copy = resultCopier(type);
  const results = Array.from({ length: count }, (_, index) => copy(resultAt(index)));
  return columnOfValues(results, type, subject);
}

export function columnOfValues(values: readonly unknown[], type: DataType, subject: string, vet?: Vetting): Column {
  return buildColumn(values, type, subject, (leaves, leafType, leafSubject) => {
    if (leafType === "float") refuseOverflow(leaves, leafSubject);
    return vet ? vet(leaves, leafType, leafSubject) : leaves;
  });
}

function refuseOverflow(values: readonly unknown[], subject: string): void {
  for (const value of values)
    if (Number.isFinite(value) && !Number.isFinite(Math.fround(value as number))) misfit(value, "float", subject);
}

/** A series' times, from bigints of nanoseconds, Dates or text. */
export function columnOfTimes(values: readonly unknown[], subject: string): Column {
  return fixedColumn(
    BigInt64Array.from(values, (value) => {
      const nanos = instantOf(value);
      if (nanos !== undefined && nanos >= EARLIEST && nanos <= LATEST) return nanos;
      throw new SparkflintError(
        "INVALID_TIME",
        `${subject} gave the time ${quote(value)}. Give a bigint of nanoseconds or a Date, from 1677 to 2262.`,
      );
    }),
  );
}

export type ResultCopier = (result: unknown) => unknown;

const asItIs: ResultCopier = (result) => result;

/**
 * Gives a result in a form that later calls cannot change: a function may fill and return one list, object or Date
 * again and again. What does not fit the type stays as it is, for the error to show.
 */
export function resultCopier(type: DataType): ResultCopier {
  const copy = objectCopier(type);
  if (!copy) return asItIs;
  return (result) => (typeof result === "object" && result !== null ? (copy(result) ?? result) : result);
}

/** Undefined for a type whose values are not objects. The copier gives undefined for an object that does not fit. */
function objectCopier(type: DataType): ((result: object) => unknown) | undefined {
  const shape = shapeOf(type);
  switch (shape.family) {
    case "date":
    case "timestamp":
    case "timestamp_ntz":
      return (result) => (isA(result, "Date") ? new Date(result) : undefined);
    case "binary":
      return (result) => (isA(result, "Uint8Array") ? new Uint8Array(result) : undefined);
    case "array": {
      const copyInner = resultCopier(shape.element);
      return copyInner === asItIs ? asList : (result) => asList(result)?.map(copyInner);
    }
    case "map": {
      const [copyKey, copyValue] = [resultCopier(shape.key), resultCopier(shape.value)];
      return (result) => {
        const entries = asEntries(result);
        return entries && new Map(entries.map(([key, value]) => [copyKey(key), copyValue(value)]));
      };
    }
    case "struct": {
      const fields = shape.fields.map(({ name, type: fieldType }) => ({ name, copyInner: resultCopier(fieldType) }));
      const template = Object.fromEntries<unknown>(fields.map(({ name }) => [name, null]));
      return (result) => {
        const record = asRecord(result);
        if (!record) return undefined;
        const copy = { ...template };
        for (const { name, copyInner } of fields) copy[name] = copyInner(ownValue(record, name));
        return copy;
      };
    }
    default:
      return undefined;
  }
}
