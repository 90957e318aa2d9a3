import { local, models as m } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "../support/assertions.js";
import { monthly, nanos, seasonalSales, session } from "../support/simulation.js";

const marks = (svg: string, kind: string): string[] =>
  svg.match(new RegExp(`<g [^>]*aria-label="${kind}".*?</g>`, "g")) ?? [];
const texts = (svg: string, kind: string): string[] =>
  marks(svg, kind).flatMap((group) => group.match(/(?<=>)[^<]+/g) ?? []);
const numbers = (group: string, name: string): number[] =>
  [...group.matchAll(new RegExp(` ${name}="([\\d.]+)"`, "g"))].map(([, value]) => Number(value));

const sales = monthly(seasonalSales(36, 1), seasonalSales(36, 2), [1, 2]);
const hour = (count: number): Date => new Date(Date.UTC(2024, 2, 10, count));
const hourly = (owner) =>
  owner.fromRows([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((at) => ({ time: hour(at), heat: 20 + at, flow: at / 10 })));

test("a forecast has a panel for each key, a band for each model and level, and tells of failures", async () => {
  const svg = await sales.plot({ forecast: sales.forecast("y", [m.theta(), m.ets()], { horizon: 6, key: "id" }) });
  expect(texts(svg, "y-axis label")).toEqual(["↑ 0 y", "↑ 1 y", "↑ 2 y (theta: tooShort) (ets: tooShort)"]);
  expect(marks(svg, "area").map((group) => group.match(/<path/g).length)).toEqual([4, 4]);
});

test("a backtest alone has its actual values, and a line for each fold", async () => {
  const svg = await monthly(seasonalSales(36, 1)).backtest("y", m.theta(), { horizon: 4 }).plot();
  expect(marks(svg, "line").map((group) => group.match(/<path/g).length)).toEqual([1, 3]);
});

test("a decomposition is four panels on one time axis", async () => {
  const svg = await monthly(seasonalSales(36, 1)).decompose("y").plot();
  expect(texts(svg, "y-axis label")).toEqual(["↑ y", "↑ y_trend", "↑ y_seasonal", "↑ y_remainder"]);
  expect(marks(svg, "x-axis label")).toHaveLength(1);
});

test("a rule is drawn in the panel of its values, and a shade in every panel, up to the edge if it is open", async () => {
  const shade = session.fromRows([
    { time: hour(1), end: hour(3) },
    { time: hour(2), end: hour(4) },
    { time: hour(9), end: null },
  ]);
  const svg = await hourly(session).plot({ panels: true, rules: [25, 40, 0.5], shade, width: 1104 });
  expect(marks(svg, "rule").map((group) => group.match(/<line/g).length)).toEqual([2, 1]);
  // An hour is 100 pixels, and a shade reaches a pixel further each way.
  expect(marks(svg, "rect").map((group) => numbers(group, "width").map(Math.round))).toEqual([
    [302, 102],
    [302, 102],
  ]);
  await expectFailure(() => hourly(session).plot({ shade: sales }), "UNKNOWN_COLUMN", '"end"');
});

test.each([
  ["timestamp", hour(24)],
  ["timestamp_ntz", hour(24)],
  ["date", hour(24)],
  ["long", nanos(hour(24))],
  ["string", "2024-03-11 00:00"],
])("a shade may end at a %s", async (type, end) => {
  const twoDays = session.fromRows([0, 48].map((at) => ({ time: hour(at), heat: at })));
  const shade = session.fromRows([[hour(12), end]], { schema: `time timestamp, end ${type}` });
  const svg = await twoDays.plot({ shade, width: 584 });
  // An hour is 10 pixels.
  expect(numbers(marks(svg, "rect")[0], "width").map(Math.round)).toEqual([122]);
});

test.each([3e11, -2e-9])("numbers of the size %d fit beside their axis", async (unit) => {
  const svg = await monthly([unit, 2 * unit]).plot({ columns: "y" });
  const room = Number(/<text[^>]*translate\(([\d.]+),/.exec(marks(svg, "y-axis tick label")[0])[1]);
  expect(room).toBeGreaterThan(9 + 6 * Math.max(...texts(svg, "y-axis tick label").map(({ length }) => length)));
});

test("the time axis reads the session's clock, across its change", async () => {
  const svg = await hourly(local({ timeZone: "America/New_York" })).plot({ columns: "heat", width: 1200 });
  expect(texts(svg, "x-axis label")).toEqual(["time (America/New_York)"]);
  expect(texts(svg, "x-axis tick label").join(" ")).toBe(
    "19:00 2024-03-09 20:00 21:00 22:00 23:00 00:00 2024-03-10 01:00 03:00 04:00 05:00 06:00",
  );
});
