import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { type Band, type Bar, barsOf, type Interval, type Panel, type Picture } from "./picture.js";
import { type Element, escaped, printable, serialized } from "./svg.js";
import { timeTicks } from "./time-axis.js";

const [RISING, FALLING] = ["#2a9d6f", "#d1495b"];
const [TEXT, HISTORY, RULE, SHADE] = ["#222", "#444", "#b3261e", "#f2b134"];
/** Sizes are in pixels. */
const LETTER = 6.5;
const LEGEND_LINE = 14;
const LONGEST_NAME = 28;
const MARGIN = { left: 64, top: 24, title: 20, axis: 44, between: 14 };
const LEAST_PANEL = 120;
const TICK_PIXELS = 90;

/** Each panel is a plot of its own, since Observable Plot's facets would share one scale of values. */
export function draw(picture: Picture): string {
  const { panels, width, title, zone, extent } = picture;
  const names = [...new Set(panels.flatMap(({ lines }) => lines.map(({ name }) => printable(name))))].sort();
  const legend = names.length > 1 || panels.some(({ history }) => history) ? names : [];
  const marginRight = 24 + LETTER * Math.max(0, ...legend.map((name) => shortened(name).length));
  const marginLeft = Math.max(MARGIN.left, Math.min(12 + LETTER * Math.max(...panels.map(longestTick)), width / 3));
  const ticks = timeTicks(extent, zone, (width - marginLeft - marginRight) / TICK_PIXELS);
  const titleHeight = title === undefined ? 0 : MARGIN.title;
  const fixed = titleHeight + MARGIN.axis - MARGIN.between;
  const least = panels.length > 1 ? LEAST_PANEL : 0;
  const each = Math.floor(
    Math.max((Math.max(picture.height, 70 + LEGEND_LINE * legend.length) - fixed) / panels.length, least),
  );

  const plots = panels.map((panel, at) => {
    const isLast = at === panels.length - 1;
    const marginBottom = isLast ? MARGIN.axis : MARGIN.between;
    const height = each - MARGIN.between + marginBottom;
    const plot: unknown = Plot.plot({
      document: (parseHTML("<html></html>") as unknown as { document: never }).document,
      ...{ width, height, marginTop: MARGIN.top, marginBottom, marginRight, marginLeft },
      // Plot's own style sheet says "auto", which for an inner picture may mean the height of the outer.
      style: { height: `${height}px`, color: TEXT, overflow: "visible" },
      x: { type: "utc", domain: [extent.from, extent.to], inset: 8, axis: null },
      y: { grid: true, nice: true, label: panel.label === undefined ? null : printable(panel.label) },
      color: { domain: names },
      marks: [
        shadeMark(picture.shades),
        panels.length > 1 ? Plot.gridX([...ticks.keys()]) : null,
        isLast
          ? Plot.axisX([...ticks.keys()], {
              text: (time: number) => ticks.get(time),
              label: `time (${zone.name})`,
              labelArrow: "none",
            })
          : null,
        ...bandMarks(panel.bands ?? []),
        ...lineMarks(panel.history ?? [], HISTORY),
        ...lineMarks(panel.lines, "name"),
        ...candleMarks(panel.candles ?? [], width),
        Plot.ruleY(panel.rules ?? [], { stroke: RULE, strokeDasharray: "5 3" }),
        ...(at === 0 ? legendMarks(legend) : []),
      ],
    });
    return `<g transform="translate(0,${titleHeight + at * each})">${serialized(plot as Element)}</g>`;
  });
  return framed(plots.join(""), width, fixed + panels.length * each, title);
}

/** On white, which only browsers would take from a style. */
function framed(plots: string, width: number, height: number, title: string | undefined): string {
  const size = `width="${width}" height="${height}"`;
  const font = `font-family="system-ui, sans-serif" font-size="14" fill="${TEXT}" text-anchor="middle"`;
  const heading = title === undefined ? "" : `<text x="${width / 2}" y="18" ${font}>${escaped(title)}</text>`;
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${width} ${height}" ` +
    `style="max-width: 100%; height: auto"><rect ${size} fill="white"/>${heading}${plots}</svg>`
  );
}

/** About how many characters a number on its axis has at most. One that was cut off would read as another. */
function longestTick(panel: Panel): number {
  const values = [
    ...barsOf(panel).flatMap(({ low, high }) => [low, high]),
    ...(panel.bands ?? []).flatMap(({ lower, upper }) => [lower, upper]),
    ...(panel.rules ?? []),
  ];
  if (values.length === 0) return 0;
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  // Ticks are at least a twentieth of the range apart, and may lie a little beyond it.
  const decimals = Math.max(0, Math.ceil(-Math.log10((most - least) / 20 || 1e-6)));
  const whole = Math.round(1.2 * Math.max(-least, most)).toLocaleString("en");
  return Number(least < 0) + whole.length + decimals + Number(decimals > 0);
}

function shortened(name: string): string {
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
}

function legendMarks(names: readonly string[]): Plot.Markish[] {
  return names.map((name, at) =>
    Plot.text([name], {
      text: shortened,
      fill: (entry: string) => entry,
      frameAnchor: "top-right",
      textAnchor: "start",
      dx: 10,
      dy: LEGEND_LINE * at,
      fontWeight: "bold",
    }),
  );
}

/** The inset makes an instant visible. */
function shadeMark(shades: readonly Interval[]): Plot.Markish {
  return shades.length === 0
    ? null
    : Plot.rect(shades, { x1: "from", x2: "to", fill: SHADE, fillOpacity: 0.3, insetLeft: -1, insetRight: -1 });
}

/** The points that are the only ones of their stroke. A line or an area of one point would not show. */
function lonePoints<Point extends { readonly z: string }>(points: readonly Point[]): Point[] {
  const counts = new Map<string, number>();
  for (const { z } of points) counts.set(z, (counts.get(z) ?? 0) + 1);
  return points.filter(({ z }) => counts.get(z) === 1);
}

/** `colour` is one, or "name" for that of each line's name. */
function lineMarks(bars: readonly Bar[], colour: string): Plot.Markish[] {
  if (bars.length === 0) return [];
  const points = bars.flatMap((bar) =>
    linePoints(bar).map(([x, y]) => ({ name: printable(bar.name), z: bar.stroke ?? bar.name, x, y })),
  );
  return [
    Plot.line(points, { x: "x", y: "y", z: "z", stroke: colour, strokeWidth: 1.2 }),
    Plot.dot(lonePoints(points), { x: "x", y: "y", fill: colour }),
  ];
}

/** The line goes from the bar's first value through both extremes to its last. */
function linePoints({ from, to, open, high, low, close }: Bar): [x: number, y: number][] {
  if (from === to && high === low) return [[from, open]];
  const middle = (from + to) / 2;
  const [first, second] = open > close ? [high, low] : [low, high];
  return [
    [from, open],
    [middle, first],
    [middle, second],
    [to, close],
  ];
}

/** They are translucent, so a narrow band shows darker within a wide one. */
function bandMarks(bands: readonly Band[]): Plot.Markish[] {
  if (bands.length === 0) return [];
  const points = bands.map((band) => ({ ...band, name: printable(band.name), z: band.stroke }));
  const place = { x: "time", y1: "lower", y2: "upper" };
  return [
    Plot.areaY(points, { ...place, z: "z", fill: "name", fillOpacity: 0.16 }),
    Plot.ruleX(lonePoints(points), { ...place, stroke: "name", strokeOpacity: 0.16, strokeWidth: 8 }),
  ];
}

function candleMarks(bars: readonly Bar[], width: number): Plot.Markish[] {
  if (bars.length === 0) return [];
  const x = ({ from, to }: Bar): number => (from + to) / 2;
  const colour = { value: ({ open, close }: Bar): string => (close < open ? FALLING : RISING), scale: null };
  const strokeWidth = Math.max(2, Math.min(12, (0.55 * width) / bars.length));
  return [
    Plot.ruleX(bars, { x, y1: "low", y2: "high", stroke: colour }),
    Plot.ruleX(bars, { x, y1: "open", y2: "close", stroke: colour, strokeWidth }),
    // Where it opens and closes at about one value, a candle's body is a thin dash.
    Plot.ruleY(bars, {
      y: "close",
      x1: x,
      x2: x,
      stroke: colour,
      insetLeft: -strokeWidth / 2,
      insetRight: -strokeWidth / 2,
    }),
  ];
}
