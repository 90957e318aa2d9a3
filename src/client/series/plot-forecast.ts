// The picture of a forecast or a backtest: a panel for each key, with its history, and a line and bands for each model.
import { quoteAll, SparkflintError } from "../../engine/errors.js";
import type { Band, Bar, Panel } from "../output/picture.js";
import type { ActionOptions } from "./options.js";
import { type KeyedBar, keyText, MOST_LINES, tooManyLines } from "./plot-bars.js";
import type { Series } from "./series.js";

const FORECAST_COLUMNS = ["model", "forecast", "sigma", "status"];
const MOST_STEPS = 200_000;

export function isForecast(columns: readonly string[]): boolean {
  return FORECAST_COLUMNS.every((name) => columns.includes(name));
}

/** The columns between its time and `model`. */
export function keyOfForecast(columns: readonly string[]): string[] {
  if (isForecast(columns)) return columns.slice(1, columns.indexOf("model"));
  throw new SparkflintError(
    "UNKNOWN_COLUMN",
    `A forecast to draw needs the columns ${quoteAll(FORECAST_COLUMNS)}. Give the result of forecast or backtest.`,
  );
}

interface ForecastOfKey {
  readonly lines: Bar[];
  readonly bands: Band[];
  /** Of a backtest, by time. */
  readonly actuals: Map<number, Bar>;
  /** The status of each model that is not `ok`. */
  readonly notes: Set<string>;
}

/** By the key's text. The rows are read once, and whole, so that no model is fitted twice. */
export async function readForecast(
  forecast: Series,
  key: readonly string[],
  action: ActionOptions,
): Promise<Map<string, ForecastOfKey>> {
  const keys = new Map<string, ForecastOfKey>();
  const lines = new Set<string>();
  let [steps, levels] = [0, undefined as string[] | undefined];
  for await (const row of forecast.rows(action)) {
    const [text, name, time] = [keyText(row, key), String(row.model), Number(row.time) / 1e6];
    if (lines.add(JSON.stringify([text, name])).size > MOST_LINES) throw tooManyLines(key);
    if (++steps > MOST_STEPS)
      throw new SparkflintError(
        "TOO_LARGE",
        `A forecast to draw has over ${MOST_STEPS} rows. Take fewer keys, folds or steps.`,
      );
    if (!keys.has(text)) keys.set(text, { lines: [], bands: [], actuals: new Map(), notes: new Set() });
    const own = keys.get(text)!;
    const number = (column: string): number => Number(row[column] ?? NaN);
    const point = (value: number): Bar => ({
      name,
      from: time,
      to: time,
      open: value,
      high: value,
      low: value,
      close: value,
    });

    if (row.status !== "ok") own.notes.add(`${name}: ${row.status}`);
    if (Number.isFinite(number("actual"))) own.actuals.set(time, { ...point(number("actual")), name: "actual" });
    if (!Number.isFinite(number("forecast"))) continue;
    const stroke = `${name} ${row.cutoff}`;
    own.lines.push({ ...point(number("forecast")), stroke });
    levels ??= Object.keys(row).flatMap((column) => /^lower([\d.]+)$/.exec(column)?.[1] ?? []);
    for (const level of levels) {
      const [lower, upper] = [number(`lower${level}`), number(`upper${level}`)];
      if (Number.isFinite(upper - lower)) own.bands.push({ name, stroke: `${stroke} ${level}`, time, lower, upper });
    }
  }
  return keys;
}

/** Without a history, a backtest's actual values stand in for it. */
export function forecastPanels(
  forecasts: ReadonlyMap<string, ForecastOfKey>,
  history: readonly KeyedBar[] | undefined,
  column: string | undefined,
): Panel[] {
  const keys = [...new Set([...forecasts.keys(), ...(history ?? []).map(({ key }) => key)])].sort();
  return keys.map((key) => {
    const { lines = [], bands = [], actuals, notes = [] } = forecasts.get(key) ?? {};
    const label = [key, column, ...Array.from(notes, (note) => `(${note})`)].filter(Boolean).join(" ");
    const past = history?.filter((bar) => bar.key === key) ?? [...(actuals?.values() ?? [])];
    return { label: label || undefined, lines, bands, history: past };
  });
}
