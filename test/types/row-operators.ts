// Checked by `npm run typecheck`, never run.
import { expectTypeOf } from "vitest";
import { local, type Series, summarizers as s } from "sparkflint";

type RowOf<Given> = Given extends Series<infer Row> ? Row : never;

const trades = local().readParquet<{ symbol: string; price: number | null }>("trades");
type Trade = { time: bigint; symbol: string; price: number | null };

export const lagged = trades.lag(["symbol", "price"], [1, -2]);
expectTypeOf<Omit<RowOf<typeof lagged>, keyof Trade>>().toEqualTypeOf<{
  symbol_lag1: string | null;
  symbol_lead2: string | null;
  price_lag1: number | null;
  price_lead2: number | null;
}>();

export const changed = trades.diff("price").increase(["price_diff"]).rank("price").timeInState("symbol");
expectTypeOf<Omit<RowOf<typeof changed>, keyof Trade>>().toEqualTypeOf<{
  price_diff: number | null;
  price_diff_increase: number | null;
  price_diff_rate: number | null;
  price_rank: number | null;
  symbol_held: number;
}>();

export const complete = trades.diff("price").dropMissing("price");
expectTypeOf<Pick<RowOf<typeof complete>, "price" | "price_diff">>().toEqualTypeOf<{
  price: number;
  price_diff: number | null;
}>();
export const allComplete = trades.dropMissing();
expectTypeOf<RowOf<typeof allComplete>["price"]>().toEqualTypeOf<number>();

export const wide = trades.pivot("symbol", "price", { names: ["A", 7] });
expectTypeOf<RowOf<typeof wide>>().toEqualTypeOf<{ time: bigint; A: number | null; "7": number | null }>();

export const sessions = trades.summarizeSessions(s.count(), { changes: "price", key: "symbol" });
expectTypeOf<RowOf<typeof sessions>>().toEqualTypeOf<{
  time: bigint;
  symbol: string;
  price: number | null;
  end: bigint;
  count: bigint;
}>();

export const bars = trades.summarizeVolumeBars(s.count(), { volume: "price", size: 5 });
expectTypeOf<RowOf<typeof bars>>().toEqualTypeOf<{ time: bigint; end: bigint; count: bigint }>();

// @ts-expect-error There is no such column.
trades.pctChange("bid");
// @ts-expect-error There is no such column.
trades.summarizeVolumeBars(s.count(), { volume: "size", size: 5 });
// @ts-expect-error There is no such rule.
trades.rank("price", { ties: "first" });
// @ts-expect-error The pivot has taken that column apart.
wide.diff("price");

// A series without a row type takes any name.
local()
  .readCsv("any.csv")
  .dropMissing()
  .top(1, "x")
  .pivot("a", "b", { names: ["c"] })
  .lag(["c"], [1])
  .diff("c");
