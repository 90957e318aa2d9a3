// The operators that take SQL text.
import fc from "fast-check";
import { nanoseconds, pick, place, TICKS } from "../choices.js";
import { call } from "../code.js";
import { appended, type Column, isExactNumber, type Row } from "../slow-series.js";
import { slowOperator } from "./operator.js";

const quoted = ({ name }: Column): string => `\`${name}\``;

/** In SQL, NaN is greater than any number. */
const exceeds = (value: number | bigint | null, limit: number): boolean =>
  value !== null && (value > limit || Number.isNaN(value));

export const filter = slowOperator({
  effect: "other",
  choices: fc.record({
    number: fc.option(place, { nil: undefined, freq: 2 }),
    text: fc.option(place, { nil: undefined, freq: 2 }),
    from: fc.option(fc.nat(TICKS / 2), { nil: undefined, freq: 2 }),
    limit: fc.constantFrom(0, 2, -50),
  }),
  apply(chosen, { input, scale }) {
    const parts: [sql: string, values: unknown[], passes: (row: Row) => boolean][] = [["TRUE", [], () => true]];
    const among = (test: (column: Column) => boolean, at: number | undefined): Column | undefined =>
      at === undefined ? undefined : pick(input.columns.filter(test), at);
    const [number, text] = [among(isExactNumber, chosen.number), among(({ type }) => type === "string", chosen.text)];
    if (number) parts.push([`${quoted(number)} > ?`, [chosen.limit], (row) => exceeds(row[number.name], chosen.limit)]);
    if (text) parts.push([`NOT (${quoted(text)} <=> ?)`, ["a"], (row) => row[text.name] !== "a"]);
    if (chosen.from !== undefined && !scale.atLimit) {
      const [first, last] = [chosen.from, chosen.from + 45].map((tick) => scale.origin + nanoseconds(tick, scale));
      parts.push(["time BETWEEN ? AND ?", [first, last], ({ time }) => time >= first! && time <= last!]);
    }
    const [condition, params] = [parts.map(([sql]) => sql).join(" AND "), parts.flatMap(([, values]) => values)];
    const rows = input.rows.filter((row) => parts.every(([, , passes]) => passes(row)));
    return { ...input, code: call(input, "filter", condition, params), rows };
  },
});

/** It divides, so a later filter is also tested before it. */
export const evaluate = slowOperator({
  effect: "appends",
  choices: fc.record({ column: place }),
  apply(chosen, { input, label }) {
    const column = pick(input.columns.filter(isExactNumber), chosen.column);
    if (!column) return undefined;
    const sql = `CASE WHEN ${quoted(column)} <> 0 THEN 60 / ${quoted(column)} END`;
    return appended(input, call(input, "addColumns", { [label]: sql }), [{ name: label, type: "double" }], (row) => ({
      [label]: row[column.name] === null || Number(row[column.name]) === 0 ? null : 60 / Number(row[column.name]),
    }));
  },
});
