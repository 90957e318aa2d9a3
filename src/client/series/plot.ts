import { existsSync } from "node:fs";
import { quote } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { withSessionZone } from "../backend/session-zone.js";
import { alreadyExists, writeLocalFile } from "../output/local-file.js";
import { barsOf, type Interval, type Panel, withRules } from "../output/picture.js";
import { asPage } from "../output/svg.js";
import { type ActionOptions, splitActionOptions } from "./options.js";
import type { PlotArguments } from "./parameter-types.js";
import { computePanels } from "./plot-panels.js";
import { readShades } from "./plot-shade.js";
import type { OneOrMany } from "./row-types.js";
import { SeriesBase } from "./series-base.js";
import type { Series } from "./series.js";

export interface PlotOptions<Column extends string = string> extends PlotArguments, ActionOptions {
  readonly columns?: OneOrMany<Column>;
  readonly key?: OneOrMany<Column>;
}

const anotherSeries = p.parameter("series", (value, role) =>
  value instanceof SeriesBase ? (value as Series) : p.refuse(value, role, "a series"),
);

export const PLOT = {
  name: "plot",
  description: "Draws lines by key, candles, a forecast or a decomposition, and gives the SVG or HTML.",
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
    panels: p.optional(p.flag, "A panel for each column, on one time axis. By default only a decomposition has them."),
    rules: p.withDefault(p.anyListOf(p.finiteNumber), [], "Values at which to draw a line."),
    shade: p.optional(anotherSeries, "Intervals to shade, each from its time to its `end`."),
    forecast: p.optional(
      anotherSeries,
      "The result of `forecast` or `backtest`, to draw with the series that it was made of.",
    ),
    timeZone: { ...p.timeZone, doc: "The zone of the time axis." },
  },
};

export async function plot(series: Series, given: unknown): Promise<string> {
  const [action, others] = splitActionOptions(given, "plot", series.backend.onWarning, series.table);
  const options = p.parseArguments(PLOT.parameters, withSessionZone(series.backend, PLOT, others), "plot");
  const { format, path, mode, title, width, height, timeZone: zone } = options;
  if (path !== undefined && !format && !/\.(svg|html?)$/i.test(path))
    throw p.invalid(`A picture cannot be ${quote(path)}. Name a .svg or a .html file.`);
  if (path !== undefined && mode === "error" && existsSync(path)) throw alreadyExists(path);

  const { panels, columns } = await computePanels(series, options, action);
  const extent = extentOf(panels);
  const shades = options.shade ? await readShades(options.shade, extent, width, zone, action) : [];
  // Loaded only here, as most programs never draw.
  const { draw } = await import("../output/draw.js");
  const shown = panels.length > 0 ? panels : [{ label: undefined, lines: [] }];
  const svg = draw({ width, height, title, zone, extent, shades, panels: withRules(shown, options.rules) });
  const isPage = (format ?? (/\.html?$/i.test(path ?? "") ? "html" : "svg")) === "html";
  const text = isPage ? asPage(svg, title ?? columns.join(", ")) : svg;
  if (path !== undefined) await writeLocalFile(path, text, { overwrite: mode === "overwrite" });
  return text;
}

/** Where every value is missing, the picture is an empty frame. */
function extentOf(panels: readonly Panel[]): Interval {
  const bars: Interval[] = panels.flatMap(barsOf);
  return bars.reduce(
    (a, b) => ({ from: Math.min(a.from, b.from), to: Math.max(a.to, b.to) }),
    bars[0] ?? { from: 0, to: -1 },
  );
}
