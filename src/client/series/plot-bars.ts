// A picture needs a few points for each pixel. The workers find them, so that the rows stay where they are.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { invalid } from "../../engine/parameters/parameters.js";
import type { ColumnInfo } from "./dataset.js";
import type { ActionOptions } from "./options.js";
import type { Series } from "./series.js";
import * as s from "./summarizers.js";
import type { Bar } from "../output/picture.js";

/** The columns that give each bar's open, high, low and close. For a line they are one. */
export type Quartet = readonly [string, string, string, string];

const PARTS = ["open", "high", "low", "close"];
export const MOST_LINES = 40;

/** Its name is its column's. */
export interface KeyedBar extends Bar {
  readonly key: string;
}

export function keyText(row: Readonly<Record<string, unknown>>, key: readonly string[]): string {
  return key
    .map((column) => (row[column] instanceof Map ? quote(Object.fromEntries(row[column])) : String(row[column])))
    .join(" ");
}

export function tooManyLines(key: readonly string[]): SparkflintError {
  return new SparkflintError(
    "TOO_LARGE",
    `The picture would have over ${MOST_LINES} lines. Name fewer columns, or keep fewer values of ${quoteAll(key) || "the key"} with filter.`,
  );
}

export function isNumber({ type }: ColumnInfo): boolean {
  return /^(byte|short|int|long|float|double|decimal)/.test(type);
}

/** `Open, High, Low, Close`, or the columns of `ohlc`. */
export function candleColumns(names: readonly string[]): Quartet | undefined {
  for (const open of names.filter((name) => /(^|_)open$/i.test(name))) {
    const found = PARTS.flatMap(
      (part) => names.find((name) => name.toLowerCase() === open.slice(0, -4).toLowerCase() + part) ?? [],
    );
    if (found.length === PARTS.length) return found as unknown as Quartet;
  }
  return undefined;
}

export async function computeBars(
  series: Series,
  quartets: readonly Quartet[],
  key: readonly string[],
  count: number,
  action: ActionOptions,
): Promise<KeyedBar[]> {
  const ends = [s.min("time").prefix("plot"), s.max("time").prefix("plot")];
  const extents: Record<string, bigint>[] = [];
  const mostKeys = Math.floor(MOST_LINES / quartets.length);
  for await (const row of series.summarize(ends, { key }).rows(action)) {
    if (extents.push(row) > mostKeys) throw tooManyLines(key);
  }
  if (extents.length === 0) throw invalid("There are no rows to plot. Check the file, begin and end.");
  const begin = extents.map((row) => row.plot_time_min!).reduce((a, b) => (b < a ? b : a));
  const end = extents.map((row) => row.plot_time_max!).reduce((a, b) => (b > a ? b : a));

  const picks = [s.first, s.max, s.min, s.last];
  const summarizers = quartets.flatMap((columns, line) =>
    columns.map((column, part) => picks[part]!(column).prefix(`plot${line}`)),
  );
  const rows = await series
    .resample(`${(end - begin) / BigInt(count) + 1n}ns`, [...ends, ...summarizers] as typeof ends, {
      key,
      timeZone: "UTC",
    })
    .toArray(action);
  return (rows as Record<string, unknown>[]).flatMap((row) =>
    quartets.flatMap((columns, line) => {
      const values = ["first", "max", "min", "last"].map((pick, part) =>
        Number(row[`plot${line}_${columns[part]}_${pick}`] ?? NaN),
      );
      const [open, high, low, close] = values as [number, number, number, number];
      if (values.some(Number.isNaN)) return [];
      if (!values.every(Number.isFinite))
        throw new SparkflintError(
          "INVALID_VALUE",
          `${quote(columns[3])} holds an infinity, which has no place on an axis. Leave such rows out with filter.`,
        );
      const [from, to] = [Number(row.plot_time_min) / 1e6, Number(row.plot_time_max) / 1e6];
      return [{ key: keyText(row, key), name: columns[3], from, to, open, high, low, close }];
    }),
  );
}
