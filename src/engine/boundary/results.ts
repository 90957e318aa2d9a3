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
  const keep = resultCopier(type);
  const results = Array.from({ length: count }, (_, index) => keep(resultAt(index)));
  return columnOfValues(results, type, subject);
}

export function columnOfValues(values: readonly unknown[], type: DataType, subject: string, vet?: Vetting): Column {
  return buildColumn(values, type, subject, (own, ownType, ownSubject) => {
    if (ownType === "float") refuseOverflow(own, ownSubject);
    return vet ? vet(own, ownType, ownSubject) : own;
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
  const copy = copierOf(type);
  if (!copy) return asItIs;
  return (result) => (typeof result === "object" && result !== null ? (copy(result) ?? result) : result);
}

function copierOf(type: DataType): ((result: object) => unknown) | undefined {
  const shape = shapeOf(type);
  switch (shape.family) {
    case "date":
    case "timestamp":
    case "timestamp_ntz":
      return (result) => (isA(result, "Date") ? new Date(result) : undefined);
    case "binary":
      return (result) => (isA(result, "Uint8Array") ? new Uint8Array(result) : undefined);
    case "array": {
      const keep = resultCopier(shape.element);
      return keep === asItIs ? asList : (result) => asList(result)?.map(keep);
    }
    case "map": {
      const [keepKey, keepValue] = [resultCopier(shape.key), resultCopier(shape.value)];
      return (result) => {
        const entries = asEntries(result);
        return entries && new Map(entries.map(([key, value]) => [keepKey(key), keepValue(value)]));
      };
    }
    case "struct": {
      const fields = shape.fields.map(({ name, type: own }) => ({ name, keep: resultCopier(own) }));
      const template = Object.fromEntries<unknown>(fields.map(({ name }) => [name, null]));
      return (result) => {
        const record = asRecord(result);
        if (!record) return undefined;
        const copy = { ...template };
        for (const { name, keep } of fields) copy[name] = keep(ownValue(record, name));
        return copy;
      };
    }
    default:
      return undefined;
  }
}
