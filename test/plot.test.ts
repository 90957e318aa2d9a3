import { local, summarizers as s } from "sparkflint";
import { expect, onTestFinished, test, vi } from "vitest";
import { expectFailure } from "./support/assertions.js";

const session = local();
const ticks = session.clock({ frequency: "1s", begin: "2024-01-01", end: "2024-01-02" });
const pointsIn = (svg) =>
  [...svg.matchAll(/<g [^>]*aria-label="line".*?<\/g>/g)]
    .flatMap(([group]) => [...group.matchAll(/[ML]([\d.]+),([\d.]+)/g)])
    .map(([, x, y]) => [Number(x), Number(y)]);

test("a line has a few points for each pixel, and keeps a spike of one row", async () => {
  const spike = BigInt(Date.parse("2024-01-01T18:00Z")) * 1_000_000n;
  const svg = await ticks
    .addColumns({ v: ["double", (row) => (row.time === spike ? 100 : Number(row.time / 10n ** 9n) % 2)] })
    .repartition(3)
    .plot({ width: 400 });
  const points = pointsIn(svg);
  expect(points.length).toBeLessThan(4 * 402);
  const [left, right] = [points[0][0], points.at(-1)[0]];
  const high = points.filter(([, y]) => y < 240);
  expect(new Set(high.map(([x]) => ((x - left) / (right - left)).toFixed(2)))).toEqual(new Set(["0.75"]));
});

test("names from the data stay text, in SVG and in HTML", async () => {
  const name = '</text><script>alert("&")</script>\0';
  const series = session.fromRows(
    [0, 1].flatMap((at) => [name, "b"].map((k) => ({ time: new Date(at), k, [name]: at }))),
  );
  for (const format of ["svg", "html"]) {
    const picture = await series.plot({ key: "k", title: name, format });
    expect(picture).toContain("&#60;/text&#62;&#60;script");
    expect([picture.includes("<script"), picture.includes("\0"), /(src|href)=/.test(picture)]).toEqual([
      false,
      false,
      false,
    ]);
  }
});

test("ohlc columns are drawn as candles, red where they fall", async () => {
  const prices = session.fromRows([1, 3, 3, 2, 2, 5].map((price, at) => ({ time: new Date(at * 30_000), price })));
  const svg = await prices.resample("1min", s.ohlc("price")).plot();
  expect([svg.match(/#2a9d6f/g).length, svg.match(/#d1495b/g).length]).toEqual([6, 3]);
});

test("too many lines, and no numbers, say what to do", async () => {
  const many = session.fromRows(Array.from({ length: 50 }, (_, k) => ({ time: new Date(k), k: `k${k}`, v: k })));
  await expectFailure(() => many.plot({ key: "k" }), "TOO_LARGE", /over 40 lines/);
  await expectFailure(() => many.keepColumns("k").plot(), "INVALID_ARGUMENT", /no column of numbers/);
});

test("keys of one row each are dots, and Observable Plot has nothing to warn of", async () => {
  const warn = vi.spyOn(console, "warn");
  onTestFinished(() => warn.mockRestore());
  const svg = await session.fromRows(["a", "b"].map((k, v) => ({ time: new Date(v), k, v }))).plot({ key: "k" });
  expect([svg.match(/<circle/g).length, svg.includes("⚠"), warn.mock.calls]).toEqual([2, false, []]);
});
