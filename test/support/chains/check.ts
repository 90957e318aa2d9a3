import fc from "fast-check";
import { type Series, type Session, summarizers, windows } from "sparkflint";
import { holds } from "../seeded.js";
import { type Chain, chainWith, programFor, stepAmong } from "./chain.js";
import { literal } from "./code.js";
import { SLOW_OPERATORS } from "./operators/index.js";
import { names, type SlowSeries } from "./slow-series.js";
import { loadSource, type Source } from "./sources.js";

const AsyncFunction = (async () => {}).constructor as new (
  ...texts: string[]
) => (...args: unknown[]) => Promise<Series>;

/** Numbers may differ by rounding. The values are at least 0.1 in size, unless they cancel. */
function agree(actual: unknown, expected: unknown): boolean {
  if (typeof actual === "number" && typeof expected === "number")
    return Object.is(actual, expected) || Math.abs(actual - expected) <= 1e-9 * Math.abs(expected) + 1e-8;
  if (typeof actual !== "object" || typeof expected !== "object" || !actual || !expected) return actual === expected;
  const [found, wanted] = [Object.entries(actual), Object.entries(expected)];
  return (
    found.length === wanted.length &&
    wanted.every(([name, value], at) => found[at]![0] === name && agree(found[at]![1], value))
  );
}

export function expectRows(rows: readonly unknown[], expected: Pick<SlowSeries, "rows">, ranges: number): void {
  const wrong = (rows.length > expected.rows.length ? rows : expected.rows).findIndex(
    (_, at) => !agree(rows[at], expected.rows[at]),
  );
  if (wrong < 0) return;
  throw new Error(
    `With ranges = ${ranges}, the engine gives ${rows.length} rows and the slow version ${expected.rows.length}. ` +
      `Row ${wrong} differs.\nengine: ${literal(rows[wrong])}\nslow:   ${literal(expected.rows[wrong])}`,
  );
}

/** A failure prints the program, and not the choices that made it. */
export function programsFor(chains: fc.Arbitrary<Chain>) {
  return chains.map((chain) => {
    const program = programFor(chain);
    return { ...program, ranges: chain.ranges, [fc.toStringMethod]: () => `\n${program.text}\n` };
  });
}

export function buildSeries(
  session: Session,
  text: string,
  ranges: number,
  load = async (source: Source) => loadSource(session, source),
): Promise<Series> {
  return new AsyncFunction("session", "load", "ranges", "s", "w", text)(session, load, ranges, summarizers, windows);
}

export interface CheckOptions {
  readonly runs: number;
  /** Leaves out the chains in which this operator gives no rows. It is an error if most are such. */
  readonly exercising?: string;
  /** Takes each source through storage. */
  readonly stored?: (series: Series) => Promise<Series>;
}

/** Compares the engine, in one range and in several, with the slow version. */
export async function checkChains(
  session: Session,
  chains: fc.Arbitrary<Chain>,
  { runs, exercising, stored = async (series) => series }: CheckOptions,
): Promise<void> {
  const property = fc.asyncProperty(programsFor(chains), async ({ text, expected, ranges, exercised }) => {
    fc.pre(exercising === undefined || exercised.has(exercising));
    const loaded = new Map<string, Series>();
    const load = async (source: Source): Promise<Series> => {
      const text = literal(source);
      if (!loaded.has(text)) loaded.set(text, await stored(loadSource(session, source)));
      return loaded.get(text)!;
    };
    const inRanges = (count: number): Promise<Series> => buildSeries(session, text, count, load);
    expectRows(await (await inRanges(1)).toArray(), expected, 1);
    const series = await inRanges(ranges);
    expectRows(await series.toArray(), expected, ranges);

    const count = await series.count();
    if (count !== expected.rows.length)
      throw new Error(`With ranges = ${ranges}, count() is ${count}, and should be ${expected.rows.length}.`);
    const columns = (await series.schema()).map(({ name }) => name);
    if (!agree(columns, ["time", ...names(expected.columns)]))
      throw new Error(`The columns are ${columns}, and should be time,${names(expected.columns)}.`);
  });
  await holds(property, runs, exercising ? 1 + Object.keys(SLOW_OPERATORS).indexOf(exercising) : 0);
}

export const anyStep = stepAmong(Object.keys(SLOW_OPERATORS));

/** Joins, windows and the like, which reach across ranges. */
export const reachingStep = stepAmong([
  "summarizeWindows",
  "summarizeWindows",
  "addSummaryColumns",
  "lag",
  "lag",
  "asofJoin",
  "asofJoin",
  "leftJoin",
  "futureLeftJoin",
  "windowJoin",
  "windowJoin",
  "fill",
]);

/** Up to six operators of any kind, half of which reach across ranges. */
export const mixedChains = chainWith(fc.array(fc.oneof(anyStep, reachingStep), { maxLength: 6, size: "max" }));

export const reachingChains = chainWith(fc.array(reachingStep, { minLength: 1, maxLength: 4, size: "max" }));
