import { quote, quoteAll, SparkflintError } from "../errors.js";
import { field, type Field } from "./data-type.js";
import { msg, type Wording } from "../wording.js";

/** The columns of a table. In a series the first is `time`. */
export type Schema = readonly Field[];

export const TIME = "time";

/** Column metadata by which a long declares the unit of its times. A stored format: see docs/formats.md. */
export const TIME_UNIT_KEY = "sparkflint.v1.timeUnit";
/** Column metadata by which a long declares that its times are wall-clock readings with no zone. */
export const WALL_CLOCK_KEY = "sparkflint.v1.wallClock";

/** The `time` column: a timestamp holds microseconds, so only a long can hold nanoseconds. */
export function timeField(needsNanoseconds: boolean): Field {
  return { ...(needsNanoseconds ? nanosecondsField(TIME) : field(TIME, "timestamp")), nullable: false };
}

export function nanosecondsField(name: string): Field {
  return field(name, "long", { [TIME_UNIT_KEY]: "ns" });
}

/** Whether a column's timestamps, or its long of nanoseconds, have no zone. */
export function isWallClock({ type, metadata }: Field): boolean {
  return type === "timestamp_ntz" || metadata[WALL_CLOCK_KEY] === "true";
}

export function hasNanoseconds(series: Schema): boolean {
  return series[0]!.type === "long";
}

export function fieldNames(schema: Schema): string[] {
  return schema.map(({ name }) => name);
}

/** The position of a column. `role` says who asks, as in `leftJoin's key`. */
export function columnIndex(schema: Schema, name: string, role: Wording): number {
  const index = schema.findIndex((candidate) => candidate.name === name);
  if (index >= 0) return index;
  const names = fieldNames(schema);
  const alike = names.find((candidate) => candidate.trim().toLowerCase() === name.trim().toLowerCase());
  const cure =
    names.length === 0
      ? "The table has no columns: check its path, or give it a schema."
      : `Name one of ${quoteAll(names)}.`;
  const guess = alike === undefined ? "" : ` Did you mean ${quote(alike)}?`;
  throw new SparkflintError("UNKNOWN_COLUMN", msg`There is no column ${quote(name)} for ${role}. ${cure}${guess}`);
}

export function repeatedNames(names: readonly string[]): string[] {
  const seen = new Set<string>();
  const repeated = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) repeated.add(name);
    seen.add(name);
  }
  return [...repeated];
}

/** Returns the schema, unless two of its columns share a name. */
export function withoutClash(schema: Schema, maker: string, cure: Wording): Schema {
  const names = fieldNames(schema);
  const repeated = repeatedNames(names);
  if (repeated.length === 0) return schema;
  throw new SparkflintError(
    "NAME_CLASH",
    msg`${maker} would give more than one column named ${quoteAll(repeated)}. ${cure} The columns: ${quoteAll(names)}.`,
  );
}

/** A series' columns as the engine holds them, and as user functions see them: `time` is a long of nanoseconds. */
export function withNanosecondTime(series: Schema): Schema {
  return [timeField(true), ...series.slice(1)];
}
