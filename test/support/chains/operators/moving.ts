import fc from "fast-check";
import {
  keyChoice,
  keyFor,
  nanoseconds,
  optionalTicks,
  pick,
  pickSeveral,
  place,
  positiveTicks,
  ticks,
  windowCode,
} from "../choices.js";
import { call, durationText } from "../code.js";
import {
  appended,
  type Column,
  columnsBut,
  distance,
  floorTo,
  isMissing,
  isNumeric,
  names,
  type Row,
  rowsOfKey,
} from "../slow-series.js";
import { slowOperator } from "./operator.js";

export const shift = slowOperator({
  effect: "other",
  choices: fc.record({ kind: fc.constantFrom("inFuture", "inPast"), length: ticks }),
  apply(window, { input, scale }) {
    if (scale.atLimit) return undefined;
    const by = nanoseconds(window.kind === "inPast" ? -window.length : window.length, scale);
    const rows = input.rows.map((row) => ({ ...row, time: row.time + by }));
    return { ...input, code: call(input, "shift", { code: windowCode(window, scale) }), rows };
  },
});

export const floorTime = slowOperator({
  effect: "other",
  choices: fc.record({ step: positiveTicks }),
  apply(chosen, { input, scale }) {
    if (scale.atLimit) return undefined;
    const step = nanoseconds(chosen.step, scale);
    const rows = input.rows.map((row) => ({ ...row, time: floorTo(row.time, step) }));
    return { ...input, code: call(input, "floorTime", durationText(step)), rows };
  },
});

export const lag = slowOperator({
  effect: "appends",
  choices: fc.record({ column: place, n: fc.constantFrom(1, -1, 2, -2, 5, -7, 30, -30), key: keyChoice }),
  apply({ n, ...chosen }, { input }) {
    const column = pick(input.columns, chosen.column);
    if (!column) return undefined;
    const name = n > 0 ? `${column.name}_lag${n}` : `${column.name}_lead${-n}`;
    if (names(input.columns).includes(name)) return undefined;
    const key = keyFor(chosen.key, input);
    return appended(input, call(input, "lag", column.name, n, { key }), [{ ...column, name }], (row) => {
      const rows = rowsOfKey(input.rows, row, key);
      return { [name]: rows[rows.indexOf(row) - n]?.[column.name] ?? null };
    });
  },
});

type FillMethod = "forward" | "backward" | "nearest" | "linear" | "value";
const FILL_VALUE = 7;

/** What stands in for the missing value of `row`, which is among `rows`, the rows of its key. */
export function filling(row: Row, rows: Row[], name: string, method: FillMethod, maxGap: bigint | undefined): unknown {
  const position = rows.indexOf(row);
  const before = rows.slice(0, position).findLast((other) => !isMissing(other[name]));
  const after = rows.slice(position + 1).find((other) => !isMissing(other[name]));
  const within = (a: Row | undefined, b: Row | undefined): boolean =>
    a !== undefined && b !== undefined && (maxGap === undefined || distance(a, b) <= maxGap);
  const taken = (other: Row | undefined): unknown => (within(row, other) ? other![name] : null);
  switch (method) {
    case "value":
      return FILL_VALUE;
    case "forward":
      return taken(before);
    case "backward":
      return taken(after);
    case "nearest":
      return taken(before && (!after || distance(row, before) <= distance(row, after)) ? before : after);
    case "linear": {
      if (!before || !after || !within(before, after)) return null;
      const share = before.time === after.time ? 0 : Number(row.time - before.time) / Number(after.time - before.time);
      return Number(before[name]) + share * (Number(after[name]) - Number(before[name]));
    }
  }
}

export const fill = slowOperator({
  effect: "other",
  choices: fc.record({
    columns: fc.array(place, { minLength: 1, maxLength: 3 }),
    method: fc.constantFrom<FillMethod>("forward", "backward", "nearest", "linear", "value"),
    maxGap: optionalTicks,
    key: keyChoice,
  }),
  apply({ method, ...chosen }, { input, scale }) {
    const key = method === "value" ? [] : keyFor(chosen.key, input);
    const fits = (column: Column): boolean =>
      method === "value" ? column.type === "double" : method !== "linear" || isNumeric(column);
    const filled = names(pickSeveral(columnsBut(input, key).filter(fits), chosen.columns));
    if (filled.length === 0) return undefined;
    const maxGap = nanoseconds(chosen.maxGap, scale);
    const options = method === "value" ? { method, value: FILL_VALUE } : { method, key, maxGap: durationText(maxGap) };
    const value = (row: Row, name: string): unknown => {
      if (isMissing(row[name])) return filling(row, rowsOfKey(input.rows, row, key), name, method, maxGap);
      return method === "linear" ? Number(row[name]) : row[name];
    };
    return {
      code: call(input, "fill", filled, options),
      columns: input.columns.map((column) =>
        method === "linear" && filled.includes(column.name) ? { ...column, type: "double", rounded: true } : column,
      ),
      rows: input.rows.map((row) => ({
        ...row,
        ...Object.fromEntries(filled.map((name) => [name, value(row, name)])),
      })),
    };
  },
});
