// The operators that take the user's own function.
import fc from "fast-check";
import { keyChoice, keyFor, nanoseconds, pick, place, positiveTicks } from "../choices.js";
import { call, inRanges, literal } from "../code.js";
import {
  appended,
  type Column,
  inTimeOrder,
  isExactNumber,
  isPlain,
  names,
  project,
  type Row,
  rowsOfKey,
  type SlowSeries,
} from "../slow-series.js";
import { type SlowOperator, slowOperator } from "./operator.js";

function rowFilter(method: string, kept: boolean): SlowOperator<{ column: number; limit: number }> {
  return {
    effect: "other",
    choices: fc.record({ column: place, limit: fc.constantFrom(0, 2, 30, -50) }),
    apply({ column, limit }, { input }) {
      const name = pick(input.columns.filter(isExactNumber), column)?.name;
      if (!name) return undefined;
      const code = call(input, method, { code: `(row) => row.${name} > ${limit}` });
      return { ...input, code, rows: input.rows.filter((row) => row[name] > limit === kept) };
    },
  };
}

export const keepRows = rowFilter("keepRows", true);
export const deleteRows = rowFilter("deleteRows", false);

/** Appends a column, or replaces the one of that name in place. */
function withColumn(input: SlowSeries, code: string, column: Column, value: (row: Row) => unknown): SlowSeries {
  const result = appended(input, code, [column], (row) => ({ [column.name]: value(row) }));
  if (!names(input.columns).includes(column.name)) return result;
  return { ...result, columns: input.columns.map((old) => (old.name === column.name ? column : old)) };
}

const copyChoices = { from: place, replaces: fc.option(place, { nil: undefined, freq: 2 }) };

/** The column to copy, and the new one: under the step's label, or in the place of another. */
function copyColumns(
  chosen: { from: number; replaces?: number },
  input: SlowSeries,
  label: string,
): [Column, Column] | [] {
  const from = pick(input.columns.filter(isPlain), chosen.from);
  if (!from) return [];
  return [from, { ...from, name: chosen.replaces === undefined ? label : pick(input.columns, chosen.replaces)!.name }];
}

export const addColumns = slowOperator({
  effect: "appends",
  choices: fc.record(copyChoices),
  apply(chosen, { input, label }) {
    const [from, to] = copyColumns(chosen, input, label);
    if (!from || !to) return undefined;
    const copy = { code: `(row) => (row.time % 3n === 0n ? null : row.${from.name})` };
    const code = call(input, "addColumns", { [to.name]: [to.type, copy] });
    return withColumn(input, code, to, (row) => (row.time % 3n === 0n ? null : row[from.name]));
  },
});

export const addColumnsForCycle = slowOperator({
  effect: "appends",
  choices: fc.record({ ...copyChoices, key: keyChoice }),
  apply(chosen, { input, label }) {
    const [from, to] = copyColumns(chosen, input, label);
    if (!from || !to) return undefined;
    const key = keyFor(chosen.key, input);
    const reversed = { code: `(rows) => rows.map((row) => row.${from.name}).reverse()` };
    const code = call(input, "addColumnsForCycle", { [to.name]: [to.type, reversed] }, { key });
    return withColumn(input, code, to, (row) => {
      const cycle = rowsOfKey(input.rows, row, ["time", ...key]);
      return cycle.toReversed()[cycle.indexOf(row)]![from.name];
    });
  },
});

export const setTimeBy = slowOperator({
  effect: "other",
  choices: fc.record({ period: positiveTicks }),
  apply(chosen, { input, scale }) {
    if (scale.atLimit) return undefined;
    // Folds time into one period and reverses it, which makes many ties.
    const [origin, period] = [scale.origin + nanoseconds(90, scale), nanoseconds(chosen.period, scale)];
    const fold = { code: `(row) => ${literal(origin)} - (row.time % ${literal(period)})` };
    const rows = input.rows.map((row) => ({ ...row, time: origin - (row.time % period) }));
    return { ...input, code: inRanges(call(input, "setTime", fold)), rows: inTimeOrder(rows) };
  },
});

export const setTime = slowOperator({
  effect: "other",
  choices: fc.record({ period: positiveTicks }),
  apply(chosen, { input, scale, label }) {
    if (scale.atLimit) return undefined;
    const period = nanoseconds(chosen.period, scale);
    const folded = call(input, "addColumns", {
      [label]: ["long", { code: `(row) => -(row.time % ${literal(period)})` }],
    });
    const rows = input.rows.map((row) => ({ ...row, time: -(row.time % period) }));
    const code = `${folded}.setTime(${literal(label)}).deleteColumns(${literal(label)})`;
    return { ...input, code: inRanges(code), rows: inTimeOrder(rows) };
  },
});

/** A call that passes the plain columns on as vectors, and adds the int column `label`, computed from `table`. */
function mapped(input: SlowSeries, method: string, label: string, computed: string, options: object): SlowSeries {
  const passed = input.columns.filter(isPlain);
  const columns: Column[] = [...passed, { name: label, type: "int" }];
  const vectors = names(passed).map((name) => [name, { code: call("table", "getChild", name) }]);
  const map = { code: `(table) => (${literal({ ...Object.fromEntries(vectors), [label]: { code: computed } })})` };
  const schema = columns.map(({ name, type }) => `${name} ${type}`).join(", ");
  const rows = input.rows.map((row) => project(row, names(passed)));
  return { code: inRanges(call(input, method, map, { schema, ...options })), columns, rows };
}

export const mapBatches = slowOperator({
  effect: "other",
  choices: fc.constant({}),
  apply(_, { input, label }) {
    const computed = 'Array.from(table.getChild("time"), (time) => Number(time % 5n))';
    const result = mapped(input, "mapBatches", label, computed, {});
    return { ...result, rows: result.rows.map((row) => ({ ...row, [label]: Number(row.time % 5n) })) };
  },
});

export const mapSeries = slowOperator({
  effect: "other",
  choices: fc.record({ key: keyChoice }),
  apply(chosen, { input, label }) {
    const key = keyFor(chosen.key, input);
    const rowsToCome = "Array.from({ length: table.numRows }, (_, at) => table.numRows - at)";
    const result = mapped(input, "mapSeries", label, rowsToCome, { key });
    const rows = result.rows.map((row, at) => ({ ...row, [label]: rowsOfKey(result.rows.slice(at), row, key).length }));
    return { ...result, rows };
  },
});
