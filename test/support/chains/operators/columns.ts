import fc from "fast-check";
import { pick, pickSeveral, place } from "../choices.js";
import { call, inRanges } from "../code.js";
import { type Column, columnsBut, columnsNamed, names, project, type SlowSeries } from "../slow-series.js";
import { slowOperator } from "./operator.js";

export function keeping(input: SlowSeries, kept: readonly string[]): SlowSeries {
  return {
    code: call(input, "keepColumns", ...kept),
    columns: columnsNamed(input, kept),
    rows: input.rows.map((row) => project(row, kept)),
  };
}

export function renaming(input: SlowSeries, newNames: Record<string, string>): SlowSeries {
  const renamed = (name: string): string => newNames[name] ?? name;
  return {
    code: call(input, "renameColumns", newNames),
    columns: input.columns.map((column) => ({ ...column, name: renamed(column.name) })),
    rows: input.rows.map((row) => ({
      time: row.time,
      ...Object.fromEntries(input.columns.map(({ name }) => [renamed(name), row[name]])),
    })),
  };
}

export const keepColumns = slowOperator({
  effect: "projects",
  choices: fc.record({
    /** How many of the first columns stay. Six are a source's, so that drops all that was appended. */
    first: fc.constantFrom(6, 6, 2, 0),
    columns: fc.array(place, { maxLength: 3 }),
  }),
  apply({ first, columns }, { input }) {
    const kept = new Set([...input.columns.slice(0, first), ...pickSeveral(input.columns, columns)]);
    return keeping(input, names([...kept]));
  },
});

export const deleteColumns = slowOperator({
  effect: "projects",
  choices: fc.record({ columns: fc.array(place, { minLength: 1, maxLength: 4 }) }),
  apply({ columns }, { input }) {
    const deleted = names(pickSeveral(input.columns, columns));
    return { ...keeping(input, names(columnsBut(input, deleted))), code: call(input, "deleteColumns", ...deleted) };
  },
});

export const renameColumns = slowOperator({
  effect: "projects",
  choices: fc.record({ columns: fc.array(place, { minLength: 1, maxLength: 2 }) }),
  apply({ columns }, { input, label }) {
    const [one, another] = names(pickSeveral(input.columns, columns));
    if (!one) return undefined;
    return renaming(input, another ? { [one]: another, [another]: one } : { [one]: label });
  },
});

/** The casts that cannot fail. */
const CASTS: { from: Column["type"]; to: Column["type"]; convert: (value: never) => unknown }[] = [
  { from: "int", to: "long", convert: BigInt },
  { from: "int", to: "double", convert: Number },
  { from: "int", to: "string", convert: String },
  { from: "long", to: "int", convert: Number },
  { from: "string", to: "string", convert: String },
];

export const cast = slowOperator({
  effect: "other",
  choices: fc.record({ cast: fc.nat(CASTS.length - 1), column: place }),
  apply(chosen, { input }) {
    const { from, to, convert } = CASTS[chosen.cast]!;
    const fitting = input.columns.filter(({ type }) => type === from);
    const name = pick(fitting, chosen.column)?.name;
    if (!name) return undefined;
    return {
      code: call(input, "cast", { [name]: to }),
      columns: input.columns.map((column) => (column.name === name ? { name, type: to } : column)),
      rows: input.rows.map((row) => ({ ...row, [name]: row[name] === null ? null : convert(row[name] as never) })),
    };
  },
});

export const repartition = slowOperator({
  effect: "other",
  choices: fc.constant({}),
  // Another number of ranges, unless that is one.
  apply: (_, { input }) => ({ ...input, code: `${input.code}.repartition(2 * ranges - 1)` }),
});

export const coalesce = slowOperator({
  effect: "other",
  choices: fc.record({ n: fc.constantFrom(1, 2, 5) }),
  apply: ({ n }, { input }) => ({ ...input, code: call(input, "coalesce", n) }),
});

/** No operator of the engine, but it ends one plan and starts another. */
export const cache = slowOperator({
  effect: "other",
  choices: fc.constant({}),
  apply: (_, { input }) => ({ ...input, code: inRanges(call(input, "cache")) }),
});
