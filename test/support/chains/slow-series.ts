// The slow version's data: plain rows in time order. Nothing in this folder uses the engine's code to get an answer.

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- The columns differ from chain to chain.
export type Row = { time: bigint } & Record<string, any>;

export interface Column {
  readonly name: string;
  /** Spark DDL; or `instant` for a long of nanoseconds, and `rows` for a list of rows. */
  readonly type: "string" | "int" | "long" | "double" | "instant" | "rows";
  /** The last digits depend on the order of the arithmetic, so nothing may branch on the value. */
  readonly rounded?: boolean;
}

export interface SlowSeries {
  /** The expression that gives the same rows from the engine. */
  readonly code: string;
  /** Those after `time`. */
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

export const isMissing = (value: unknown): boolean => value === null || Number.isNaN(value);
export const isNumeric = ({ type }: Column): boolean => ["int", "long", "double"].includes(type);
export const isExactNumber = (column: Column): boolean => isNumeric(column) && !column.rounded;
export const isPlain = ({ type }: Column): boolean => type !== "instant" && type !== "rows";
export const names = (columns: readonly Column[]): string[] => columns.map(({ name }) => name);

export function columnsNamed(series: SlowSeries, wanted: readonly string[]): Column[] {
  return wanted.map((name) => series.columns.find((column) => column.name === name)!);
}

export function columnsBut(series: SlowSeries, unwanted: readonly string[]): Column[] {
  return series.columns.filter(({ name }) => !unwanted.includes(name));
}

/** The row's time and these of its values. */
export function project(row: Row, wanted: readonly string[]): Row {
  return { time: row.time, ...Object.fromEntries(wanted.map((name) => [name, row[name]])) };
}

/** Equal times keep their order. */
export function inTimeOrder<Timed extends { time: bigint }>(rows: readonly Timed[]): Timed[] {
  return rows.toSorted((a, b) => Number(a.time - b.time));
}

export function distance(a: Row, b: Row): bigint {
  return a.time > b.time ? a.time - b.time : b.time - a.time;
}

/** The greatest multiple of `step` that is not after `time`. */
export function floorTo(time: bigint, step: bigint): bigint {
  return time - (((time % step) + step) % step);
}

/** Null matches null, and an int matches the long of its value. */
export function sameKey(a: Row, b: Row, key: readonly string[]): boolean {
  return key.every((name) => a[name] == b[name]);
}

export function rowsOfKey(rows: readonly Row[], row: Row, key: readonly string[]): Row[] {
  return rows.filter((other) => sameKey(row, other, key));
}

/** The rows of each key, with the keys in order of first appearance. */
export function groupsBy(rows: readonly Row[], key: readonly string[]): Row[][] {
  const groups: Row[][] = [];
  for (const row of rows) {
    const group = groups.find(([first]) => sameKey(first!, row, key));
    if (group) group.push(row);
    else groups.push([row]);
  }
  return groups;
}

/** The series with further columns, whose values come from each row and its position. */
export function appended(
  input: SlowSeries,
  code: string,
  columns: readonly Column[],
  values: (row: Row, position: number) => object,
): SlowSeries {
  return {
    code,
    columns: [...input.columns, ...columns],
    rows: input.rows.map((row, position) => ({ ...row, ...values(row, position) })),
  };
}
