// The operators that choose among rows, and pivot.
import fc from "fast-check";
import { keyChoice, keyFor, pick, pickSeveral, place } from "../choices.js";
import { call } from "../code.js";
import { columnsNamed, groupsBy, inTimeOrder, isExactNumber, isMissing, names, project } from "../slow-series.js";
import { slowOperator } from "./operator.js";

export const dropDuplicates = slowOperator({
  effect: "other",
  choices: fc.record({ key: keyChoice, keep: fc.constantFrom(undefined, "first", "last") }),
  apply({ keep, ...chosen }, { input }) {
    const key = keyFor(chosen.key, input);
    const kept = groupsBy(input.rows, ["time", ...key]).map((rows) => rows.at(keep === "last" ? -1 : 0));
    const rows = input.rows.filter((row) => kept.includes(row));
    return { ...input, code: call(input, "dropDuplicates", { key, keep }), rows };
  },
});

export const dropMissing = slowOperator({
  effect: "other",
  choices: fc.record({ columns: fc.option(fc.array(place, { maxLength: 2 }), { nil: undefined }) }),
  apply(chosen, { input }) {
    const given = chosen.columns && names(pickSeveral(input.columns, chosen.columns));
    const rows = input.rows.filter((row) => !(given ?? names(input.columns)).some((name) => isMissing(row[name])));
    return { ...input, code: call(input, "dropMissing", given), rows };
  },
});

const count = fc.constantFrom(0, 1, 2, 7, 20, 45, 90, 500);

export const limit = slowOperator({
  effect: "other",
  choices: fc.record({ n: count }),
  apply: ({ n }, { input }) => ({ ...input, code: call(input, "limit", n), rows: input.rows.slice(0, n) }),
});

export const tail = slowOperator({
  effect: "other",
  choices: fc.record({ n: count }),
  apply({ n }, { input }) {
    return { ...input, code: call(input, "tail", n), rows: input.rows.slice(Math.max(0, input.rows.length - n)) };
  },
});

export const top = slowOperator({
  effect: "other",
  choices: fc.record({ n: count, column: place, ascending: fc.boolean() }),
  apply({ n, ascending, ...chosen }, { input }) {
    const name = pick(input.columns.filter(isExactNumber), chosen.column)?.name;
    if (name === undefined) return undefined;
    const best = input.rows
      .filter((row) => !isMissing(row[name]))
      .sort((a, b) => Number(ascending ? a[name] - b[name] : b[name] - a[name]))
      .slice(0, n);
    return { ...input, code: call(input, "top", n, name, { ascending }), rows: inTimeOrder(best) };
  },
});

export const pivot = slowOperator({
  effect: "other",
  choices: fc.record({ by: place, column: place, values: fc.array(place, { maxLength: 3 }), key: keyChoice }),
  apply(chosen, { input, label }) {
    const candidates = input.columns.filter(({ type }) => type === "string" || type === "int");
    const [by, column] = [pick(candidates, chosen.by), pick(input.columns, chosen.column)];
    if (!by || !column) return undefined;
    const key = keyFor(chosen.key, input);
    const present = [...new Set(input.rows.map((row) => row[by.name]))].filter((value) => value !== null);
    const values = [...pickSeveral(present, chosen.values), by.type === "int" ? 12345 : "absent"];
    // Later steps write names into code, so each column gets one that is an identifier.
    const columns = values.map((_, at) => ({ ...column, name: `${label}_${at}` }));
    const renames = columns.map(({ name }, at) => `${JSON.stringify(String(values[at]))}: "${name}"`);
    const code = call(input, "pivot", by.name, column.name, { names: values, key });
    return {
      code: call(code, "renameColumns", { code: `{ ${renames.join(", ")} }` }),
      columns: [...columnsNamed(input, key), ...columns],
      rows: groupsBy(input.rows, ["time", ...key]).map((rows) => {
        const cell = (at: number) => rows.findLast((row) => row[by.name] === values[at])?.[column.name] ?? null;
        return { ...project(rows[0]!, key), ...Object.fromEntries(columns.map(({ name }, at) => [name, cell(at)])) };
      }),
    };
  },
});
