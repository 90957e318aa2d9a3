// Checked by `npm run typecheck`, never run.
import { expectTypeOf } from "vitest";
import { local, type Series, summarizers as s, windows as w } from "sparkflint";

type RowOf<Given> = Given extends Series<infer Row> ? Row : never;

const session = local();
const trades = session.fromRows([{ ts: new Date(), symbol: "A", size: 1n }], { timeColumn: "ts" });
const quotes = session.readParquet<{ symbol: string; bid: number }>("quotes");
const untyped = session.readCsv("anything.csv");

export const joined = trades.leftJoin(quotes, { key: "symbol" });
expectTypeOf<RowOf<typeof joined>>().toEqualTypeOf<{
  time: bigint;
  symbol: string;
  size: bigint;
  bid: number | null;
}>();

export const aliased = trades.asofJoin(quotes, { leftAlias: "l", rightAlias: "r", rightTime: "at" });
expectTypeOf<RowOf<typeof aliased>>().toEqualTypeOf<{
  time: bigint;
  l_symbol: string;
  l_size: bigint;
  r_symbol: string | null;
  r_bid: number | null;
  at: bigint | null;
}>();

export const summarized = trades
  .keepColumns("size")
  .summarizeWindows(w.inPast("1s"), [s.count(), s.max("size"), s.mean("size").prefix("slow")]);
expectTypeOf<RowOf<typeof summarized>>().toEqualTypeOf<{
  time: bigint;
  size: bigint;
  count: bigint;
  size_max: bigint | null;
  slow_size_mean: number | null;
}>();

export const reshaped = joined
  .deleteColumns("symbol")
  .renameColumns({ size: "n" })
  .cast({ n: "double", bid: "string" });
expectTypeOf<RowOf<typeof reshaped>>().toEqualTypeOf<{ time: bigint; n: number; bid: string | null }>();

// @ts-expect-error -- the right side has no such key
trades.leftJoin(quotes, { key: "size" });
// @ts-expect-error -- no such column
trades.summarizeWindows(w.inPast("1s"), s.mean("bid"));
// @ts-expect-error -- no such column
trades.keepColumns("bid");

export const loose = untyped
  .asofJoin(untyped, { key: ["a", "b"], rightAlias: "r" })
  .leftJoin(quotes, { key: "symbol" })
  .summarizeWindows(w.inPast("1s"), s.mean("x"))
  .renameColumns({ x: "y" })
  .deleteColumns("z");
expectTypeOf<RowOf<typeof loose>["whatever"]>().toBeAny();
expectTypeOf<RowOf<typeof loose>["time"]>().toEqualTypeOf<bigint>();
expectTypeOf<RowOf<typeof loose>["x_mean"]>().toEqualTypeOf<number | null>();

// A typed series goes wherever an untyped one is asked for.
export const widened: Series = joined;

export const bars = trades
  .addColumns({ value: ["double", (row) => Number(row.size)] })
  .lag("size", -1)
  .resample("1min", s.compose(s.ohlc("value"), s.first("size_lead1")).prefix("a").prefix("b"), { key: "symbol" });
expectTypeOf<RowOf<typeof bars>>().toEqualTypeOf<{
  time: bigint;
  symbol: string;
  b_size_lead1_first: bigint | null;
  b_value_open: number | null;
  b_value_high: number | null;
  b_value_low: number | null;
  b_value_close: number | null;
}>();
// @ts-expect-error -- the summarizer reads the right side
trades.windowJoin(quotes, w.inPast("1s"), s.sum("size"));
