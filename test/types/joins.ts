// Checked by `npm run typecheck`, never run.
import { expectTypeOf } from "vitest";
import { type AnyRow, type JoinOptions, local, type Series, summarizers as s, windows as w } from "sparkflint";

type RowOf<Given> = Given extends Series<infer Row> ? Row : never;

const session = local();
const trades = session.readParquet<{ symbol: string; price: number }>("trades");
const quotes = session.readParquet<{ symbol: string; bid: number; known: bigint }>("quotes");
const halts = session.readParquet<{ symbol: string; end: bigint | null; reason: string }>("halts");
const untyped = session.readCsv("anything.csv");
const key = "symbol";

export const overlapped = trades.overlapJoin(halts, { key, rightEnd: "end", rightTime: "at", overlap: "seconds" });
expectTypeOf<RowOf<typeof overlapped>>().toEqualTypeOf<{
  time: bigint;
  symbol: string;
  price: number;
  end: bigint | null;
  reason: string | null;
  at: bigint | null;
  seconds: number | null;
}>();
export const inner = trades.overlapJoin(halts, { key, rightEnd: "end", how: "inner", rightAlias: "halt" });
expectTypeOf<RowOf<typeof inner>["halt_reason"]>().toEqualTypeOf<string>();
// @ts-expect-error -- the end is the right side's
trades.overlapJoin(halts, { key, leftEnd: "end" });

export const listed = trades.lookup([{ symbol: "A", sector: "tech", since: new Date() }], { key });
expectTypeOf<RowOf<typeof listed>>().toEqualTypeOf<{
  time: bigint;
  symbol: string;
  price: number;
  sector: string | null;
  since: bigint | null;
}>();
export const framed = trades.lookup(session.table<{ symbol: string; price: number }>("closes"), {
  key,
  rightAlias: "close",
});
expectTypeOf<RowOf<typeof framed>["close_price"]>().toEqualTypeOf<number | null>();
export const loosely = trades.lookup(session.table("sectors"), { key });
expectTypeOf<RowOf<typeof loosely>["sector"]>().toBeAny();

trades.asofJoin(quotes, { key, knownAt: "known", offset: "-5s", tolerance: "1min" });
trades.windowJoin(quotes, w.inPast("1s", { closed: "left" }), s.mean("bid"), { key, knownAt: "known" });
expectTypeOf(quotes.asKnownAt("known", new Date(), { key })).toEqualTypeOf(quotes);
// @ts-expect-error -- no such column
quotes.asKnownAt("seen", new Date());
// @ts-expect-error -- no such end
w.inPast("1s", { closed: "open" });

// Names that clash.
// @ts-expect-error -- symbol is on both sides, and no key
trades.asofJoin(quotes);
// @ts-expect-error -- price
trades.leftJoin(trades, { key });
// @ts-expect-error -- price
trades.futureLeftJoin(trades, { key, tolerance: "1s" });
// @ts-expect-error -- a_price
trades.asofJoin(trades, { key, leftAlias: "a", rightAlias: "a" });
// @ts-expect-error -- q_bid, from the join before
trades.asofJoin(quotes, { key, rightAlias: "q" }).asofJoin(quotes, { key, rightAlias: "q" });
// @ts-expect-error -- price
trades.asofJoin(quotes, { key, rightTime: "price" });
// @ts-expect-error -- end
halts.overlapJoin(halts.keepColumns("end"), { leftEnd: "end", rightEnd: "end" });
// @ts-expect-error -- price
trades.lookup([{ symbol: "A", price: 1 }], { key });
// @ts-expect-error -- count
trades.summarizeWindows(w.inPast("1s"), s.count()).windowJoin(quotes, w.inPast("1s"), s.count());

// What may run still compiles.
trades.asofJoin(trades, { key, leftAlias: "l" });
trades.asofJoin(trades, { key: ["symbol", "price"] });
untyped.asofJoin(untyped).leftJoin(trades).windowJoin(untyped, w.inPast("1s"), s.count());
trades.asofJoin(untyped, { rightTime: "at" });
declare const alias: string;
declare const side: "a" | "b";
declare const options: JoinOptions<"symbol">;
declare const maybe: Series<{ time: bigint; price?: number }>;
trades.asofJoin(trades, { key, leftAlias: alias, rightAlias: alias, rightTime: alias });
trades.asofJoin(trades, { key, leftAlias: "a", rightAlias: side });
trades.asofJoin(quotes, { key, rightAlias: alias }).asofJoin(quotes, { key, rightAlias: "q" });
trades.leftJoin(trades, options);
trades.leftJoin(maybe);

export function anyTwo<Left, Right>(left: Series<Left>, right: Series<Right>): unknown {
  return [left.asofJoin(right), left.leftJoin(quotes), trades.futureLeftJoin(right, { rightAlias: "r" })];
}
export function withQuotes<Row extends { time: bigint; symbol: string }>(rows: Series<Row>): unknown {
  return [
    rows.asofJoin(quotes, { key }).asofJoin(quotes, { key, rightAlias: "again" }),
    rows.windowJoin(quotes, w.inPast("1s"), s.mean("bid"), { key }),
    rows.asofJoin(rows, { key, rightAlias: "r" }),
  ];
}
export function bySymbol<Row extends { symbol: string; price: number }, Key extends "symbol" | "price">(
  rows: Series<Row>,
  by: Key[],
): unknown {
  return [rows.asofJoin(trades, { key: by }), trades.asofJoin(trades, { key: by })];
}
export function aliased<Alias extends string, Row extends AnyRow>(rightAlias: Alias, rows: Series<Row>): unknown {
  return [trades.asofJoin(trades, { key, rightAlias }), rows.asofJoin(rows, { rightAlias })];
}

export const pastWindows = ["1s", "1min"].map(w.inPast);
export const rowWindows = [1, 2].map(w.pastRows);
export const mergedEach = [trades, trades].map(trades.merge.bind(trades));
export const mergedMany = trades.merge(trades, trades).merge(...[trades]);
