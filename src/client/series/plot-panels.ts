// Chooses what kind of picture a series gets, and computes its panels.
import { quoteAll } from "../../engine/errors.js";
import { invalid } from "../../engine/parameters/parameters.js";
import { msg, option } from "../../engine/wording.js";
import type { Panel } from "../output/picture.js";
import type { ColumnInfo } from "./dataset.js";
import type { ActionOptions } from "./options.js";
import { candleColumns, computeBars, isNumber, type KeyedBar, type Quartet } from "./plot-bars.js";
import { forecastPanels, isForecast, keyOfForecast, readForecast } from "./plot-forecast.js";
import type { Series } from "./series.js";

export interface PanelOptions {
  readonly columns: readonly string[] | undefined;
  readonly key: readonly string[];
  readonly kind: "lines" | "candles" | undefined;
  readonly panels: boolean | undefined;
  readonly forecast: Series | undefined;
  readonly width: number;
}

const CANDLE_PIXELS = 6;
const COMPONENTS = ["trend", "seasonal", "remainder"];

const fourTimes = (name: string): Quartet => [name, name, name, name];
const namesOf = (schema: readonly ColumnInfo[]): string[] => schema.map(({ name }) => name);

/** With the columns that they show. */
export async function computePanels(
  series: Series,
  options: PanelOptions,
  action: ActionOptions,
): Promise<{ panels: Panel[]; columns: readonly string[] }> {
  const { columns: named, key, kind, forecast, width } = options;
  const schema = await series.schema(action);
  if (forecast) return withForecast(series, schema, forecast, options, action);
  if (!named && !kind && !options.panels && isForecast(namesOf(schema))) {
    const forecasts = await readForecast(series, [...new Set([...keyOfForecast(namesOf(schema)), ...key])], action);
    return { panels: forecastPanels(forecasts, undefined, undefined), columns: ["forecast"] };
  }

  const decomposition = named || kind ? undefined : decomposedColumns(namesOf(schema));
  const columns = named ?? decomposition ?? numbersIn(schema, key);
  const isApart = options.panels ?? decomposition !== undefined;
  const candles = kind === "candles" || (!kind && !isApart) ? candlesAmong(columns, kind === "candles") : undefined;
  if (candles) {
    const bars = await computeBars(series, [candles], key, Math.floor(width / CANDLE_PIXELS), action);
    const label = (text: string): string | undefined =>
      `${text} ${candles[0].replace(/_?open$/i, "")}`.trim() || undefined;
    const keys = [...new Set(bars.map((bar) => bar.key))].sort();
    return {
      columns,
      panels: keys.map((text) => ({ label: label(text), lines: [], candles: bars.filter((bar) => bar.key === text) })),
    };
  }

  const bars = await computeBars(series, columns.map(fourTimes), key, width, action);
  const panelOf = (shown: readonly string[]): Panel => {
    const nameOf = (bar: KeyedBar): string =>
      shown.length === 1 ? bar.key : key.length === 0 ? bar.name : `${bar.key} ${bar.name}`;
    const lines = bars.filter(({ name }) => shown.includes(name)).map((bar) => ({ ...bar, name: nameOf(bar) }));
    return { label: shown.length === 1 ? shown[0] : undefined, lines };
  };
  return { columns, panels: isApart ? columns.map((column) => panelOf([column])) : [panelOf(columns)] };
}

async function withForecast(
  series: Series,
  schema: readonly ColumnInfo[],
  forecast: Series,
  options: PanelOptions,
  action: ActionOptions,
): Promise<{ panels: Panel[]; columns: readonly string[] }> {
  const key = [...new Set([...keyOfForecast(namesOf(await forecast.schema(action))), ...options.key])];
  const columns = options.columns ?? numbersIn(schema, key);
  if (columns.length !== 1 || options.kind === "candles")
    throw invalid(msg`A forecast goes on from one line. Name the column that was forecast in ${option("columns")}.`);
  // The history comes first, so that too many keys are refused before any is fitted.
  const history = await computeBars(series, columns.map(fourTimes), key, options.width, action);
  return { columns, panels: forecastPanels(await readForecast(forecast, key, action), history, columns[0]) };
}

function numbersIn(schema: readonly ColumnInfo[], key: readonly string[]): string[] {
  const columns = namesOf(schema.slice(1).filter((column) => isNumber(column) && !key.includes(column.name)));
  if (columns.length > 0) return columns;
  throw invalid(`There is no column of numbers to plot among ${quoteAll(namesOf(schema.slice(1)))}. Cast one.`);
}

/** The first column that `decompose` has split, and its parts. */
function decomposedColumns(names: readonly string[]): string[] | undefined {
  const whole = names.find((name) => [...COMPONENTS, "status"].every((part) => names.includes(`${name}_${part}`)));
  return whole === undefined ? undefined : [whole, ...COMPONENTS.map((part) => `${whole}_${part}`)];
}

function candlesAmong(columns: readonly string[], isAsked: boolean): Quartet | undefined {
  const candles = candleColumns(columns);
  if (candles || !isAsked) return candles;
  if (columns.length === 1) return fourTimes(columns[0]!);
  throw invalid(
    msg`Candles need one column, or an open, a high, a low and a close. Name them in ${option("columns")}.`,
  );
}
