// From row to row, and across a cycle.
import fc from "fast-check";
import { mean, variance } from "../../statistics.js";
import { keyChoice, keyFor, pick, pickSeveral, place } from "../choices.js";
import { call } from "../code.js";
import {
  appended,
  type Column,
  isExactNumber,
  isMissing,
  names,
  type Row,
  rowsOfKey,
  type SlowSeries,
} from "../slow-series.js";
import { slowSummary, summaryChoice } from "../summarizers.js";
import { slowOperator } from "./operator.js";

const places = fc.array(place, { minLength: 1, maxLength: 2 });
const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);
const numberOf = (value: unknown): number => (value === undefined || value === null ? NaN : Number(value));

/** The series with a column for each of `added`, unless there is none, or one has a name that is taken. */
export function withEach(
  input: SlowSeries,
  code: string,
  added: readonly (readonly [Column, (row: Row) => unknown])[],
): SlowSeries | undefined {
  const columns = added.map(([column]) => column);
  if (added.length === 0 || columns.some(({ name }) => names(input.columns).includes(name))) return undefined;
  return appended(input, code, columns, (row) => Object.fromEntries(added.map(([{ name }, of]) => [name, of(row)])));
}

function rowAway(input: SlowSeries, row: Row, key: string[], earlier: number): Row | undefined {
  const rows = rowsOfKey(input.rows, row, key);
  return rows[rows.indexOf(row) - earlier];
}

export const lagWithLists = slowOperator({
  effect: "appends",
  choices: fc.record({ columns: places, ns: fc.subarray([3, -1, 0, 1, -20], { minLength: 1 }), key: keyChoice }),
  apply({ ns, ...chosen }, { input }) {
    const [columns, key] = [pickSeveral(input.columns, chosen.columns), keyFor(chosen.key, input)];
    const added = columns.flatMap((column) =>
      ns.map((n) => {
        const name = n < 0 ? `${column.name}_lead${-n}` : `${column.name}_lag${n}`;
        return [{ ...column, name }, (row: Row) => rowAway(input, row, key, n)?.[column.name] ?? null] as const;
      }),
    );
    return withEach(input, call(input, "lag", names(columns), ns, { key }), added);
  },
});

function change(method: string, formula: (value: number, earlier: number) => number) {
  return slowOperator({
    effect: "appends",
    choices: fc.record({ columns: places, n: fc.constantFrom(undefined, 1, 2, 5, 30), key: keyChoice }),
    apply({ n, ...chosen }, { input }) {
      const columns = names(pickSeveral(input.columns.filter(isExactNumber), chosen.columns));
      const key = keyFor(chosen.key, input);
      const added = columns.map((name) => {
        const column: Column = { name: `${name}_${method}`, type: "double", rounded: method !== "diff" };
        const earlier = (row: Row): number => numberOf(rowAway(input, row, key, n ?? 1)?.[name]);
        return [column, (row: Row) => finiteOrNull(formula(numberOf(row[name]), earlier(row)))] as const;
      });
      return withEach(input, call(input, method, columns, { n, key }), added);
    },
  });
}

export const diff = change("diff", (value, earlier) => value - earlier);
export const pctChange = change("pctChange", (value, earlier) => value / earlier - 1);
export const logReturn = change("logReturn", (value, earlier) => Math.log(value / earlier));

export const increase = slowOperator({
  effect: "appends",
  choices: fc.record({ columns: places, key: keyChoice }),
  apply(chosen, { input, scale }) {
    const columns = names(pickSeveral(input.columns.filter(isExactNumber), chosen.columns));
    const key = keyFor(chosen.key, input);
    if (columns.some((name) => names(input.columns).includes(`${name}_rate`))) return undefined;
    // Rates per second over a few nanoseconds are so large that later sums of them would lose the digits compared.
    const dropsRates = scale.step === 1n;
    const added = columns.flatMap((name) => {
      const previous = (row: Row): Row | undefined =>
        rowsOfKey(input.rows.slice(0, input.rows.indexOf(row)), row, key).findLast((other) => !isMissing(other[name]));
      const rise = (row: Row): number => {
        const [value, earlier] = [numberOf(row[name]), numberOf(previous(row)?.[name])];
        return value < earlier ? value : value - earlier;
      };
      const rate = (row: Row): number => rise(row) / (Number(row.time - (previous(row) ?? row).time) / 1e9);
      return [
        [{ name: `${name}_increase`, type: "double" }, (row: Row) => finiteOrNull(rise(row))] as const,
        [{ name: `${name}_rate`, type: "double", rounded: true }, (row: Row) => finiteOrNull(rate(row))] as const,
      ].slice(0, dropsRates ? 1 : 2);
    });
    const code = call(input, "increase", columns, { key });
    const rates = columns.map((name) => `${name}_rate`);
    return withEach(input, dropsRates ? call(code, "deleteColumns", ...rates) : code, added);
  },
});

/** The known values among the rows of a row's time and key. */
function peersOf(input: SlowSeries, row: Row, key: string[], name: string): number[] {
  const values = rowsOfKey(input.rows, row, ["time", ...key]).map((other) => numberOf(other[name]));
  return values.filter((value) => !isMissing(value));
}

export const rank = slowOperator({
  effect: "appends",
  choices: fc.record({
    column: place,
    key: keyChoice,
    descending: fc.boolean(),
    ties: fc.constantFrom("average", "min", "max", "dense"),
    percent: fc.boolean(),
  }),
  apply({ descending, ties, percent, ...chosen }, { input }) {
    const name = pick(input.columns.filter(isExactNumber), chosen.column)?.name;
    if (name === undefined) return undefined;
    const key = keyFor(chosen.key, input);
    const rankOf = (row: Row): number | null => {
      if (isMissing(row[name])) return null;
      const all = peersOf(input, row, key, name);
      const [value, peers] = [Number(row[name]), ties === "dense" ? [...new Set(all)] : all];
      const min = 1 + peers.filter((peer) => (descending ? peer > value : peer < value)).length;
      const max = min - 1 + peers.filter((peer) => peer === value).length;
      return { average: (min + max) / 2, min, max, dense: min }[ties] / (percent ? peers.length : 1);
    };
    const code = call(input, "rank", name, { key, descending, ties, percent });
    return withEach(input, code, [[{ name: `${name}_rank`, type: "double", rounded: percent }, rankOf]]);
  },
});

export const standardize = slowOperator({
  effect: "appends",
  choices: fc.record({ column: place, key: keyChoice }),
  apply(chosen, { input }) {
    const name = pick(input.columns.filter(isExactNumber), chosen.column)?.name;
    if (name === undefined) return undefined;
    const key = keyFor(chosen.key, input);
    const score = (row: Row): number | null => {
      const peers = peersOf(input, row, key, name);
      return finiteOrNull((numberOf(row[name]) - mean(peers)) / Math.sqrt(variance(peers)));
    };
    const column: Column = { name: `${name}_standardized`, type: "double", rounded: true };
    return withEach(input, call(input, "standardize", name, { key }), [[column, score]]);
  },
});

export const addGroupSummary = slowOperator({
  effect: "appends",
  choices: fc.record({ summary: summaryChoice, key: keyChoice, byTime: fc.constantFrom(false, false, false, true) }),
  apply(chosen, { input, label }) {
    const key = [...keyFor(chosen.key, input), ...(chosen.byTime ? ["time"] : [])];
    const summary = slowSummary(chosen.summary, input, label);
    return appended(input, call(input, "addGroupSummary", summary, { key }), summary.columns, (row) =>
      summary.summarize(rowsOfKey(input.rows, row, key)),
    );
  },
});
