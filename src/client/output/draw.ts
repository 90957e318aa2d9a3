import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

export interface Canvas {
  readonly width: number;
  readonly height: number;
  readonly title: string | undefined;
  readonly label: string | undefined;
}

/** A pixel's rows: the times of the first and the last, in milliseconds, and four of their values. */
export interface Bar {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly open: number;
  readonly high: number;
  readonly low: number;
  readonly close: number;
}

const [RISING, FALLING] = ["#2a9d6f", "#d1495b"];
const LEGEND_LINE = 14;

/** XML cannot hold control characters, even escaped. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

function escaped(text: string): string {
  return printable(text).replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function drawLines(bars: readonly Bar[], canvas: Canvas): string {
  const points = bars.flatMap((bar) => linePoints(bar).map(([x, y]) => ({ name: printable(bar.name), x, y })));
  const counts = new Map<string, number>();
  for (const { name } of points) counts.set(name, (counts.get(name) ?? 0) + 1);
  const names = [...counts.keys()].sort();
  // A line of one point would not show, so it gets a dot.
  const alone = names
    .filter((name) => counts.get(name) === 1)
    .map((name) => points.find((point) => point.name === name)!);
  const legend = names.length > 1 ? names : [];
  const short = (name: string): string => (name.length > 28 ? `${name.slice(0, 27)}…` : name);
  return render(
    { ...canvas, height: Math.max(canvas.height, 70 + LEGEND_LINE * legend.length) },
    {
      marginRight: 24 + 6.5 * Math.max(0, ...legend.map((name) => short(name).length)),
      color: { domain: names },
      marks: [
        Plot.line(points, { x: "x", y: "y", z: "name", stroke: "name", strokeWidth: 1.2 }),
        Plot.dot(alone, { x: "x", y: "y", fill: "name" }),
        ...legend.map((name, at) =>
          Plot.text([name], {
            text: short,
            fill: (entry: string) => entry,
            frameAnchor: "top-right",
            textAnchor: "start",
            dx: 10,
            dy: LEGEND_LINE * at,
            fontWeight: "bold",
          }),
        ),
      ],
    },
  );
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

/** There is a panel for each key. */
export function drawCandles(bars: readonly Bar[], canvas: Canvas): string {
  const panels = new Set(bars.map(({ name }) => name)).size;
  const place = {
    x: ({ from, to }: Bar) => (from + to) / 2,
    ...(panels > 1 && { fy: ({ name }: Bar) => printable(name) }),
  };
  const colour = ({ open, close }: Bar): string => (close < open ? FALLING : RISING);
  const strokeWidth = Math.max(2, Math.min(12, (0.55 * canvas.width * panels) / bars.length));
  return render(
    { ...canvas, height: Math.max(canvas.height, 120 * panels) },
    {
      marginRight: panels > 1 ? 90 : 24,
      color: { type: "identity" },
      marks: [
        Plot.ruleX(bars, { ...place, y1: "low", y2: "high", stroke: colour }),
        Plot.ruleX(bars, { ...place, y1: "open", y2: "close", stroke: colour, strokeWidth }),
        // A candle that opens where it closes has no body.
        Plot.dot(
          bars.filter(({ open, close }) => open === close),
          { ...place, y: "close", fill: colour, symbol: "square", r: strokeWidth / 2 },
        ),
      ],
    },
  );
}

function render({ width, height, title, label }: Canvas, { marks = [], ...options }: Plot.PlotOptions): string {
  const heading =
    title === undefined
      ? []
      : [Plot.text([printable(title)], { frameAnchor: "top", dy: -34, fontSize: 14, facet: "super" })];
  const svg = Plot.plot({
    ...options,
    document: (parseHTML("<html></html>") as unknown as { document: never }).document,
    width,
    height,
    marginTop: title === undefined ? 30 : 44,
    marginLeft: 64,
    marginBottom: 44,
    style: { background: "white", color: "#222" },
    x: { type: "utc", label: "time (UTC)", inset: 8 },
    y: { grid: true, nice: true, label: label === undefined ? null : printable(label) },
    marks: [...marks, ...heading],
  }) as unknown as Element;
  return serialized(svg).replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"');
}

interface Element {
  readonly localName?: string;
  readonly textContent: string;
  readonly attributes: Iterable<{ name: string; value: string }>;
  readonly childNodes: Iterable<Element>;
}

/** As XML: the DOM's text is HTML, whose entities and bare `<` in attributes no SVG reader takes. */
function serialized({ localName, textContent, attributes, childNodes }: Element): string {
  if (!localName || localName.startsWith("#")) return escaped(textContent.replaceAll("\n", " "));
  const attributeText = Array.from(attributes, ({ name, value }) => ` ${name}="${escaped(value)}"`).join("");
  return `<${localName}${attributeText}>${Array.from(childNodes, serialized).join("")}</${localName}>`;
}

export function asPage(svg: string, title: string): string {
  return `<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>${escaped(title)}</title>\n${svg}\n</html>\n`;
}
