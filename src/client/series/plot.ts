import { existsSync } from "node:fs";
import { quote, quoteAll } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { alreadyExists, writeLocalFile } from "../output/local-file.js";
import { type ActionOptions, splitActionOptions } from "./options.js";
import type { OneOrMany } from "./row-types.js";
import type { Series } from "./series.js";
import { computeBars, candleColumns, isNumber, type Quartet } from "./plot-bars.js";
import type { PlotArguments } from "./parameter-types.js";
import { msg, option } from "../../engine/wording.js";

export interface PlotOptions<Column extends string = string> extends PlotArguments, ActionOptions {
  readonly columns?: OneOrMany<Column>;
  readonly key?: OneOrMany<Column>;
}

export const PLOT = {
  name: "plot",
  description: "Draws lines by key, or candles, and gives the SVG or HTML.",
  inputs: ["series"],
  parameters: {
    columns: p.optional(p.columnNames, "The columns to draw. By default every column of numbers that is no key."),
    key: { ...p.keyNames, doc: "Columns for each of whose values there is a line, or a panel of candles." },
    kind: p.optional(
      p.oneOf("lines", "candles"),
      "By default candles where the columns hold an open, a high, a low and a close. Candles of one column are its `ohlc`.",
    ),
    title: p.optional(p.text, "The text above the picture."),
    width: p.withDefault(p.wholeNumber(200, 10_000), 960, "In pixels."),
    height: p.withDefault(p.wholeNumber(120, 10_000), 480, "In pixels."),
    format: p.optional(p.oneOf("svg", "html"), "By default from the extension of `path`, else SVG."),
    path: p.optional(p.text, "A file on this machine to write it to."),
    mode: p.withDefault(p.oneOf("error", "overwrite"), "error", "What to do where that file exists."),
  },
};

const CANDLE_PIXELS = 6;

export async function plot(series: Series, given: unknown): Promise<string> {
  const [action, others] = splitActionOptions(given, "plot", series.backend.onWarning);
  const {
    columns: named,
    key,
    kind,
    format,
    path,
    mode,
    ...canvas
  } = p.parseArguments(PLOT.parameters, others, "plot");
  if (path !== undefined && !format && !/\.(svg|html?)$/i.test(path))
    throw p.invalid(`A picture cannot be ${quote(path)}. Name a .svg or a .html file.`);
  if (path !== undefined && mode === "error" && existsSync(path)) throw alreadyExists(path);

  const schema = (await series.schema(action)).slice(1);
  const columns =
    named ?? schema.filter((column) => isNumber(column) && !key.includes(column.name)).map(({ name }) => name);
  if (columns.length === 0)
    throw p.invalid(
      `There is no column of numbers to plot among ${quoteAll(schema.map(({ name }) => name))}. Cast one.`,
    );
  const fourTimes = (name: string): Quartet => [name, name, name, name];
  const candles =
    kind === "lines"
      ? undefined
      : (candleColumns(columns) ?? (kind && columns.length === 1 ? fourTimes(columns[0]!) : undefined));
  if (kind === "candles" && !candles)
    throw p.invalid(
      msg`Candles need one column, or an open, a high, a low and a close. Name them in ${option("columns")}.`,
    );

  const count = candles ? Math.floor(canvas.width / CANDLE_PIXELS) : canvas.width;
  const bars = await computeBars(series, candles ? [candles] : columns.map(fourTimes), key, count, action);
  // Loaded only here, as most programs never draw.
  const { asPage, drawCandles, drawLines } = await import("../output/draw.js");
  const label = candles
    ? candles[0].replace(/_?open$/i, "") || undefined
    : columns.length === 1
      ? columns[0]
      : undefined;
  const svg = (candles ? drawCandles : drawLines)(bars, { ...canvas, label });
  const text =
    (format ?? (/\.html?$/i.test(path ?? "") ? "html" : "svg")) === "html"
      ? asPage(svg, canvas.title ?? columns.join(", "))
      : svg;
  if (path !== undefined) await writeLocalFile(path, text, { overwrite: mode === "overwrite" });
  return text;
}
