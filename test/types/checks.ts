// Checked by `npm run typecheck`, never run.
import { expectTypeOf } from "vitest";
import { defineSummarizer, local, type Series, type Summarizer, summarizers as s, windows as w } from "sparkflint";

type RowOf<Given> = Given extends Series<infer Row> ? Row : never;

interface Trade {
  side: "buy" | "sell";
  isOdd: boolean | null;
  tags: string[];
  /** Text, or a decimal. */
  amount: string;
  price: number;
  size: bigint | null;
}

const trades = local().readParquet<Trade>("trades");
const untyped = local().readCsv("anything.csv");

// A summarizer of numbers refuses what surely holds none.
// @ts-expect-error -- text
trades.summarize(s.mean("side"));
// @ts-expect-error -- booleans, whatever is done to the summarizer
trades.resample("1h", [s.count(), s.sum("isOdd").prefix("a").as("b").minCount(2)]);
// @ts-expect-error -- lists, as the second column
trades.summarizeWindows(w.inPast("1s"), s.compose(s.mean("price"), s.vwap("price", "tags")));
trades.summarize([s.mean("price"), s.sum("size"), s.mean("amount"), s.first("side"), s.countDistinct("isOdd")]);
trades.cast({ side: "decimal(10,2)" }).summarize(s.mean("side"));
untyped.summarize(s.mean("side"));

// What cannot be known passes, as it did before there were such checks.
export const meanOfAny = (column: keyof Trade) => trades.summarize(s.mean(column));
export const meanOfOne = <Column extends keyof Trade>(column: Column) => trades.summarize(s.mean(column));
export const meanIn = <Row>(series: Series<Row>, column: keyof Row & string) => series.summarize(s.mean(column));
export const meanPrice = <Row extends { price: number }>(series: Series<Row>) => series.summarize(s.mean("price"));
export const meanValue = <Value>(series: Series<{ time: bigint; x: Value }>) => series.summarize(s.mean("x"));
const declared: Summarizer<{ price_mean: number | null }, "price"> = s.mean("price");
export const reassigned: ReturnType<typeof s.mean<"price">> = declared;
export const loose: Summarizer[] = [declared, s.sum("price")];
trades.summarize(declared);
untyped.summarize(loose);

// A function's result must fit its type.
// @ts-expect-error -- text for a double
trades.addColumns({ fine: ["double", (row) => row.price], wrong: ["double", (row) => row.side] });
// @ts-expect-error -- a number for text
trades.addColumnsForCycle({ wrong: ["string", (rows) => rows.map((row) => row.price)] });
// @ts-expect-error -- a boolean for a long
s.overColumns("price", { wrong: "long" }, (prices) => prices.length > 0);
const counting = { columns: "price", init: () => 0, add: (n: number) => n + 1, merge: (a: number, b: number) => a + b };
// @ts-expect-error -- text for a double
defineSummarizer({ ...counting, returns: { n: "double" }, result: (n) => `${n}` });
// @ts-expect-error -- the same, as one of several results
defineSummarizer({ ...counting, returns: { n: "double", m: "double" }, result: (n) => ({ n, m: `${n}` }) });
defineSummarizer({ ...counting, returns: { n: "long", m: "string" }, result: (n) => ({ n, m: `${n}` }) });
export const computed = trades.addColumns({
  a: ["long", (row) => row.price],
  b: ["double", (row) => row.size],
  c: ["timestamp", () => new Date()],
  d: ["double", (row): number | string => row.price],
  e: ["string", () => null],
  f: ["boolean", (row): unknown => row.isOdd],
  g: ["array<double>", (row) => [row.price]],
  h: "price + 1",
});
expectTypeOf<RowOf<typeof computed>["a"]>().toEqualTypeOf<bigint | null>();
untyped.addColumns({ a: ["double", (row) => row.anything] });
export const copied = <Row>(series: Series<Row>, column: keyof Row) =>
  series.addColumns({ copy: ["double", (row) => row[column]] });
export const applied = <Result>(compute: () => Result) => s.overColumns("x", { y: "double" }, compute);

// `as`, `prefix` and `minCount` come in any order.
export const named = trades.summarize([
  s.count().as("n").prefix("a"),
  s.count().prefix("b").minCount(1).as("n"),
  s.first("side").as("side"),
]);
expectTypeOf<RowOf<typeof named>>().toEqualTypeOf<{
  time: bigint;
  a_n: bigint;
  b_n: bigint | null;
  side: "buy" | "sell" | null;
}>();

// The row follows `times` and `longs`.
const few = trades.keepColumns("size", "price");
expectTypeOf(few.toArray({ times: "iso", longs: "number" })).resolves.toEqualTypeOf<
  { time: string; size: number | null; price: number }[]
>();
expectTypeOf(few.first({ times: "date" })).resolves.toEqualTypeOf<
  { time: Date; size: bigint | null; price: number } | undefined
>();
expectTypeOf((await few.groupByCycle().toArray({ times: "iso" }))[0]!.rows[0]!.time).toBeString();
expectTypeOf((await untyped.toArray({ longs: "number" }))[0]!.whatever).toBeAny();
export const plain = <Row>(series: Series<Row>, signal: AbortSignal): Promise<Row[]> => series.toArray({ signal });

// A write's result still passes for nothing.
export const write = (): Promise<void> => trades.writeParquet("out");
expectTypeOf((await trades.writeParquet("out")).rows).toBeNumber();
