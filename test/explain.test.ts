import { local, models, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { defaultLabel } from "../src/client/backend/labels.js";

const session = local();
const ticks = (count, step, columns) =>
  session.fromRows(
    Array.from({ length: count }, (_, row) => ({ time: row * step, ...columns(row) })),
    { timeUnit: "s" },
  );
const trades = ticks(200, 1, (row) => ({ symbol: "ABCD"[row % 4], size: row }));
const quotes = ticks(90, 2, (row) => ({ symbol: "ABC"[row % 3], bid: row }));
const listOf = (text) => text.split("\n\n")[0].split("\n");
const withoutTimes = (lines) => lines.map((line) => line.replace(/time: [\d.]+%/, "time").replace(/\d+ ms/, "… ms"));

test("explain lists each operator once, with its arguments, and hides what a function holds", async () => {
  const secret = "hidden";
  const chain = trades
    .asofJoin(
      trades.keepRows((row) => row.symbol !== secret),
      { key: "symbol", rightAlias: "r", tolerance: "5s" },
    )
    .resample("1min", s.mean("size").minCount(2));
  expect(listOf(await chain.explain())).toEqual([
    "#1 rows(200)",
    "#2 keepRows(#1, function: …)",
    '#3 asofJoin(#1, #2, key: "symbol", rightAlias: "r", tolerance: "5s")',
    '#4 resample(#3, frequency: "1min", summarizers: mean(column: "size", minCount: 2))',
  ]);
  expect(defaultLabel("writeParquet", chain.table)).toBe("writeParquet: keepRows, asofJoin, resample");
});

test.each([1, 7, 30])("analyze counts each row once, in %i ranges with margins and digests", async (ranges) => {
  const chain = trades
    .repartition(ranges)
    .asofJoin(quotes, { key: "symbol" })
    .summarizeWindows(w.inPast("40s"), s.mean("bid"))
    .keepRows((row) => row.size % 2 === 0)
    .addSummaryColumns(s.sum("bid_mean"))
    .resample("1min", s.last("bid_mean_sum"));
  const lines = listOf(await chain.explain({ analyze: true, onWarning: expect.unreachable }));
  // D has no quotes. The first B and the first C come before theirs.
  expect(withoutTimes(lines.filter((line) => !line.startsWith("#")))).toEqual([
    "    rows in: 200 and 90, rows out: 200, time, matched: 74%",
    "    rows in: 200, rows out: 200, time",
    "    rows in: 200, rows out: 100, time",
    "    rows in: 100, rows out: 100, time",
    "    rows in: 100, rows out: 4, time",
    "4 rows. The operators took … ms in the workers.",
  ]);
  const shares = lines.flatMap((line) => /time: ([\d.]+)%/.exec(line)?.[1] ?? []).map(Number);
  expect(Math.abs(shares.reduce((a, b) => a + b) - 100)).toBeLessThan(1);
});

test("analyze finds the slow operator, in a chain of several plans, and passes warnings on", async () => {
  const slow = (row) => {
    for (const until = performance.now() + 1; performance.now() < until;);
    return row.time;
  };
  const warnings = [];
  const chain = trades
    .setTime(slow)
    .windowJoin(quotes, w.inPast("0s"), s.ols("bid ~ time - 1", { intercept: true }))
    .lookup([{ symbol: "A", sector: "x" }], { key: "symbol" });
  const text = await chain.explain({ analyze: true, onWarning: ({ code }) => warnings.push(code) });
  const shareOf = (name) => Number(new RegExp(`${name}.*\\n.*time: ([\\d.]+)%`).exec(text)[1]);
  expect(shareOf("setTime")).toBeGreaterThan(shareOf("lookup"));
  expect(text).toMatch(/windowJoin.*\n.*rows in: 200 and 90, .*matched: 45%/);
  expect(text).toMatch(/lookup.*\n.*rows in: 200 and 1, .*matched: 25%/);
  expect(warnings).toEqual(["IGNORED_OPTION"]);
});

test("a join on revised rows matches only what was known", async () => {
  // Each quote is known 3 s after its time, so a window of 3 s holds one at the odd seconds from 3 to 181.
  const late = ticks(90, 2, (row) => ({ bid: row, known: new Date(2000 * row + 3000) }));
  const joined = trades.windowJoin(late, w.inPast("3s"), s.mean("bid"), { knownAt: "known" }).repartition(3);
  expect(await joined.explain({ analyze: true })).toMatch(/windowJoin.*\n.*matched: 45%/);
});

test("a call of several steps has one line, and one name in a label", async () => {
  const chain = trades
    .addColumns({ big: "size >= 100", half: ["double", (row) => row.size / 2] })
    .timeInState("big")
    .setTime((row) => row.time)
    .setTime("time")
    .mapSeries((table) => ({ time: [0n], n: [table.numRows] }), { key: "symbol", schema: "time timestamp, n int" })
    .forecast("n", models.naive(), { horizon: 2, frequency: "1s", key: "n" });
  const lines = listOf(await chain.dropDuplicates().explain());
  expect(lines.slice(1, 5)).toEqual([
    '#2 addColumns(#1, columns: { big: "size >= 100", half: ["double", …] })',
    '#3 timeInState(#2, column: "big")',
    "#4 setTime(#3, function: …)",
    '#5 setTime(#4, column: "time")',
  ]);
  expect(lines.slice(5).map((line) => /^#\d+ \w+\(#\d+/.exec(line)[0])).toEqual([
    "#6 mapSeries(#5",
    "#7 forecast(#6",
    "#8 dropDuplicates(#7",
  ]);
  expect(defaultLabel("count", chain.table)).toBe(
    "count: addColumns, timeInState, setTime, setTime, mapSeries, forecast",
  );
});

test("analyze takes the rows in from a call's first step, and the rows out from its last", async () => {
  const chain = trades.timeInState("symbol").forecast("size", models.naive(), { horizon: 3, frequency: "1s" });
  const text = await chain.explain({ analyze: true });
  expect(text).toMatch(/timeInState.*\n +rows in: 200, rows out: 200,.*\n#3 forecast.*\n +rows in: 200, rows out: 3,/);
});
