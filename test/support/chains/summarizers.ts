// Summarizers of each kind: merging or every-row, with or without regard to order, built in or the user's.
import fc from "fast-check";
import { mean, orNull, quantile, sum, twap, variance } from "../statistics.js";
import { pick, place } from "./choices.js";
import { call, type Code, literal } from "./code.js";
import { type Column, isExactNumber, isMissing, isNumeric, type Row, type SlowSeries } from "./slow-series.js";

export interface SlowSummary extends Code {
  readonly columns: readonly Column[];
  summarize(rows: readonly Row[]): Record<string, unknown>;
}

interface Statistic {
  takes(column: Column): boolean;
  result(column: Column): Omit<Column, "name">;
  /** The rows are those in which the column is not missing. */
  value(rows: Row[], name: string): unknown;
  /** By default, the function of the statistic's name. */
  code?(name: string): string;
}

const numbers = (rows: Row[], name: string): number[] => rows.map((row) => Number(row[name]));
const times = (rows: Row[]): bigint[] => rows.map(({ time }) => time);
const ascending = (rows: Row[], name: string): Row[] => rows.toSorted((a, b) => Number(a[name] - b[name]));

/** Each value times its rank in the rows, which a row that is lost, doubled or out of order changes. */
const rankedSum = (rows: Row[], name: string): number => sum(numbers(rows, name).map((value, at) => value * (at + 1)));

const anyColumn = (): boolean => true;
const sameType = (column: Column): Column => column;
const double = ({ rounded }: Column): Omit<Column, "name"> => ({ type: "double", rounded });
const roundedDouble = (): Omit<Column, "name"> => ({ type: "double", rounded: true });

const STATISTICS = {
  sum: { takes: isNumeric, result: double, value: (rows, name) => sum(numbers(rows, name)) },
  count: { takes: anyColumn, result: () => ({ type: "long" }), value: (rows) => BigInt(rows.length) },
  first: { takes: anyColumn, result: sameType, value: (rows, name) => rows[0]?.[name] ?? null },
  last: { takes: anyColumn, result: sameType, value: (rows, name) => rows.at(-1)?.[name] ?? null },
  min: { takes: isNumeric, result: sameType, value: (rows, name) => ascending(rows, name)[0]?.[name] ?? null },
  max: { takes: isNumeric, result: sameType, value: (rows, name) => ascending(rows, name).at(-1)?.[name] ?? null },
  mean: { takes: isNumeric, result: roundedDouble, value: (rows, name) => orNull(mean(numbers(rows, name))) },
  median: {
    takes: isNumeric,
    result: roundedDouble,
    value: (rows, name) => orNull(quantile(numbers(rows, name), 0.5)),
  },
  variance: {
    takes: isExactNumber,
    result: roundedDouble,
    value: (rows, name) => orNull(variance(numbers(rows, name))),
  },
  stddev: {
    takes: isExactNumber,
    result: roundedDouble,
    value: (rows, name) => orNull(Math.sqrt(variance(numbers(rows, name)))),
  },
  twap: {
    takes: isNumeric,
    result: roundedDouble,
    value: (rows, name) => orNull(twap(numbers(rows, name), times(rows))),
  },
  ewma: {
    takes: isNumeric,
    result: roundedDouble,
    value: (rows, name) =>
      rows.length === 0 ? null : numbers(rows, name).reduce((total, value) => 0.95 * total + value),
    code: (name) => call("s", "ewma", name, { alpha: 0.05, durationPerPeriod: "constant" }),
  },
  countDistinct: {
    takes: isExactNumber,
    result: () => ({ type: "long" }),
    value: (rows, name) => BigInt(new Set(rows.map((row) => row[name])).size),
  },
  merged: {
    takes: isExactNumber,
    result: roundedDouble,
    value: rankedSum,
    code: (name) =>
      call("s", "defineSummarizer", {
        columns: name,
        returns: { [`${name}_merged`]: "double" },
        updates: "returned",
        init: { code: "() => [0, 0, 0]" },
        add: { code: "([n, sum, ranked], v) => [n + 1, sum + Number(v), ranked + (n + 1) * Number(v)]" },
        merge: { code: "(a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2] + a[0] * b[1]]" },
        result: { code: "(state) => state[2]" },
      }),
  },
  everyRow: {
    takes: isExactNumber,
    result: roundedDouble,
    value: rankedSum,
    code: (name) =>
      call(
        "s",
        "overColumns",
        [name],
        { [`${name}_everyRow`]: "double" },
        {
          code: "(all) => all.filter((v) => v !== null && v === v).reduce((sum, v, at) => sum + (at + 1) * Number(v), 0)",
        },
      ),
  },
} satisfies Record<string, Statistic>;

const statisticName = fc.constantFrom(...(Object.keys(STATISTICS) as (keyof typeof STATISTICS)[]));

// The user's own functions come seldom, since packing one costs as much as the rest of a chain.
const summarizerChoice = fc.record({
  statistic: fc.oneof(fc.constantFrom("sum", "rowCount", "median", "twap", "last", "ewma"), statisticName),
  column: place,
  /** The column that `where` tests, if any. */
  where: fc.oneof({ weight: 24, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: place }),
});
type SummarizerChoice = typeof summarizerChoice extends fc.Arbitrary<infer Choice> ? Choice : never;

export const summaryChoice = fc.oneof(
  fc.array(summarizerChoice, { minLength: 1, maxLength: 1 }),
  fc.array(summarizerChoice, { minLength: 1, maxLength: 3 }),
);

const ROW_COUNT: SlowSummary = {
  code: "s.count()",
  columns: [{ name: "count", type: "long" }],
  summarize: (rows) => ({ count: BigInt(rows.length) }),
};

function slowSummarizer(choice: SummarizerChoice, input: SlowSeries): SlowSummary {
  if (choice.statistic === "rowCount") return ROW_COUNT;
  const statistic: Statistic = STATISTICS[choice.statistic];
  const column = pick(input.columns.filter(statistic.takes), choice.column);
  if (!column) return ROW_COUNT;
  const name = `${column.name}_${choice.statistic}`;
  return {
    code: statistic.code?.(column.name) ?? call("s", choice.statistic, column.name),
    columns: [{ ...statistic.result(column), name }],
    summarize(rows) {
      const present = rows.filter((row) => !isMissing(row[column.name]));
      return { [name]: statistic.value(present, column.name) };
    },
  };
}

/** The list of the chosen summarizers. Their prefixes start with `label`, which keeps the names apart. */
export function slowSummary(choices: readonly SummarizerChoice[], input: SlowSeries, label: string): SlowSummary {
  const parts = choices.map((choice, at) => {
    const { code, columns, summarize } = slowSummarizer(choice, input);
    const tested = choice.where === undefined ? undefined : pick(input.columns.filter(isExactNumber), choice.where);
    const prefix = label + "abc"[at]!;
    const [column] = columns as [Column];
    return {
      code: call(tested ? `${code}.where((row) => row.${tested.name} > 2)` : code, "prefix", prefix),
      column: { ...column, name: `${prefix}_${column.name}` },
      value: (rows: readonly Row[]) => summarize(rows.filter((row) => !tested || row[tested.name] > 2))[column.name],
    };
  });
  return {
    code: literal(parts),
    columns: parts.map(({ column }) => column),
    summarize: (rows) => Object.fromEntries(parts.map(({ column, value }) => [column.name, value(rows)])),
  };
}
