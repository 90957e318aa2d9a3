// Spark takes a folder's types from one of its files. A long that another file holds in another unit is then misread.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { type Field, isIntegral, shapeOf, typeText } from "../../engine/types/data-type.js";
import { fieldNames, isWallClock, type Schema, TIME_UNIT_KEY, WALL_CLOCK_KEY } from "../../engine/types/schema.js";
import type { WriteTarget } from "../backend/backend.js";
import type { ProjectedColumn } from "../backend/nodes.js";
import { canHold, cannotHold } from "../backend/replaced-partitions.js";
import type { WarningHandler } from "../backend/warnings.js";
import type { TableSample } from "./bridge-requests.js";

export interface Fitted {
  /** Absent where no column needs converting. */
  readonly columns: readonly ProjectedColumn[] | undefined;
  readonly hasNanosTimestamps: boolean;
}

/** A table's first file, perhaps with the further columns of a later one. */
export interface TableColumns extends TableSample {
  readonly later?: { readonly file: string; readonly fields: Schema };
}

/**
 * A column that a table gained later is not in its first file. So where the new rows have such a column, `sampleLast` is
 * asked for a file of the last partition.
 */
export async function withLaterColumns(
  sample: TableSample,
  schema: Schema,
  sampleLast: () => Promise<TableSample | undefined>,
): Promise<TableColumns> {
  const known = [...sample.partitionBy, ...fieldNames(sample.fields)].map((name) => name.toLowerCase());
  const isFurther = ({ name }: Field): boolean => !known.includes(name.toLowerCase());
  const last = sample.fields.length > 0 && schema.some(isFurther) ? await sampleLast() : undefined;
  if (!last) return sample;
  const fields = last.fields.filter(isFurther);
  const nanosTimestamps = fieldNames(fields).filter((name) => last.nanosTimestamps.includes(name));
  return {
    ...sample,
    fields: [...sample.fields, ...fields],
    nanosTimestamps: [...sample.nanosTimestamps, ...nanosTimestamps],
    later: { file: last.file, fields },
  };
}

const MOST_MICROS = (2n ** 63n - 1n) / 1000n;

/**
 * How to write these columns so that they agree with the table's. Times are converted, and other units refused.
 * A write that replaces partitions also widens what it can, and refuses every other difference.
 */
export function fitToTable(
  schema: Schema,
  { partitionBy, nanos, replace }: Pick<WriteTarget, "partitionBy" | "nanos" | "replace">,
  sample: TableColumns,
  onWarning: WarningHandler,
): Fitted {
  const asksNanosTimestamps = nanos === "timestamp";
  const warn = (problem: string): void =>
    onWarning({ code: "MIXED_FILES", message: `${problem} in ${sample.file}. Spark may not read the two together.` });
  const lower = (names: readonly string[]): string => names.join("/").toLowerCase();
  const folders = (names: readonly string[]): string => (names.length > 0 ? quoteAll(names) : "nothing");
  if (lower(partitionBy) !== lower(sample.partitionBy))
    warn(
      `The new files are partitioned by ${folders(partitionBy)}, but the table is by ${folders(sample.partitionBy)}`,
    );

  const stored = new Map(sample.fields.map((field) => [field.name.toLowerCase(), field]));
  const columns = schema.map((added): ProjectedColumn => {
    const [kept, old] = [{ name: added.name, from: added.name }, stored.get(added.name.toLowerCase())];
    if (!old || partitionBy.includes(added.name) || described(added) === described(old)) return kept;
    if (!sample.keepsUnits && added.type === "long" && old.type === "long") return kept;
    const { file } = sample.later?.fields.includes(old) ? sample.later : sample;
    const difference = `The column ${quote(added.name)} is written as ${described(added)}, but is ${described(old)}`;
    const conversion = sample.isInTarget ? timeConversion(added, old) : undefined;
    // Two longs differ only in their units, which `mixesUnits` judges.
    if (replace && sample.isInTarget && !conversion && !(added.type === "long" && old.type === "long")) {
      if (!canHold(old.type, added.type) || TIME_UNIT_KEY in old.metadata) throw cannotHold(added, old, file);
      return { ...kept, sql: (column) => `cast(${column} AS ${typeText(old.type)})` };
    }
    if (sample.isInTarget && !conversion && mixesUnits(added, old)) {
      throw new SparkflintError(
        "TYPE_MISMATCH",
        `${difference} in ${file}, and one folder cannot hold both. Cast it in sql(), or write to another path.`,
      );
    }
    if (!conversion || isWallClock(added) !== isWallClock(old)) warn(difference);
    return { ...kept, ...conversion };
  });

  const plainNanos = sample.fields.filter((old) => isNanos(old) && !sample.nanosTimestamps.includes(old.name));
  if (asksNanosTimestamps && sample.isInTarget && plainNanos.length > 0) {
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `${sample.file} holds the nanoseconds of ${quote(plainNanos[0]!.name)} as a plain long. Leave nanos: "timestamp" ` +
        "out, or overwrite the whole table with it.",
    );
  }
  return {
    columns: columns.some(({ sql }) => sql) ? columns : undefined,
    hasNanosTimestamps: asksNanosTimestamps || (sample.isInTarget && sample.nanosTimestamps.length > 0),
  };
}

function isNanos({ type, metadata }: Field): boolean {
  return type === "long" && metadata[TIME_UNIT_KEY] === "ns";
}

function isMicros({ type }: Field): boolean {
  return type === "timestamp" || type === "timestamp_ntz";
}

function described(field: Field): string {
  const unit = field.type === "long" ? field.metadata[TIME_UNIT_KEY] : undefined;
  if (typeof unit !== "string") return typeText(field.type);
  return `a long of ${unit}${isWallClock(field) ? " with no zone" : ""}`;
}

/** Whether one number would mean different things in the two. A plain long beside a long of a unit may be in that unit. */
function mixesUnits(added: Field, old: Field): boolean {
  const [newUnit, oldUnit] = [added, old].map((field) => {
    if (isMicros(field)) return "us";
    if (field.type === "date" || shapeOf(field.type).family === "decimal") return shapeOf(field.type).family;
    return isIntegral(field.type) ? "integer" : undefined;
  });
  const [newDeclared, oldDeclared] = [added, old].map(({ metadata }) => metadata[TIME_UNIT_KEY]);
  if (newDeclared !== undefined && oldDeclared !== undefined && newDeclared !== oldDeclared) return true;
  return newUnit !== undefined && oldUnit !== undefined && newUnit !== oldUnit;
}

/** Between microseconds and nanoseconds. A time that would not read back the same fails the write, which is staged. */
function timeConversion(added: Field, old: Field): Pick<ProjectedColumn, "sql" | "metadata"> | undefined {
  const failure = (problem: string, cure: string): string =>
    `raise_error('[SPARKFLINT.INVALID_TIME] A time ${problem}. ${cure}, or write to another path.')`;
  const epoch = `TIMESTAMP_NTZ '1970-01-01 00:00:00'`;
  if (isMicros(added) && isNanos(old)) {
    const tooFar = failure("lies outside the years 1677 to 2262, which the nanoseconds of the table hold", "Drop it");
    return {
      metadata: { [TIME_UNIT_KEY]: "ns", ...(isWallClock(added) && { [WALL_CLOCK_KEY]: "true" }) },
      sql(time) {
        const micros = isWallClock(added) ? `timestampdiff(MICROSECOND, ${epoch}, ${time})` : `unix_micros(${time})`;
        return `if(abs(${micros}) > ${MOST_MICROS}, ${tooFar}, ${micros} * 1000)`;
      },
    };
  }
  if (!isNanos(added) || !isMicros(old)) return undefined;
  const tooFine = failure(
    "is finer than the microseconds of the table",
    "Cut it with setTime((row) => row.time / 1000n * 1000n)",
  );
  return {
    metadata: {},
    sql(nanos) {
      const instant = `timestamp_micros(${nanos} DIV 1000)`;
      const time = isWallClock(added) ? `${epoch} + (${nanos} DIV 1000) * INTERVAL '0.000001' SECOND` : instant;
      return `if(${nanos} % 1000 <> 0, ${tooFine}, ${time})`;
    },
  };
}
