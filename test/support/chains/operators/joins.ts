import fc from "fast-check";
import { keyChoice, keyFor, nanoseconds, optionalTicks, pickSeveral, place } from "../choices.js";
import { call, durationText } from "../code.js";
import {
  appended,
  type Column,
  columnsBut,
  distance,
  inTimeOrder,
  isMissing,
  names,
  type Row,
  rowsOfKey,
  type SlowSeries,
} from "../slow-series.js";
import { keeping, renaming } from "./columns.js";
import { slowOperator, type StepContext } from "./operator.js";

interface MatchRule {
  readonly direction: "backward" | "forward" | "nearest";
  readonly strict?: boolean;
  readonly tolerance: bigint | undefined;
  readonly skipNulls?: boolean;
  readonly rightTime?: string;
}

function match(row: Row, candidates: readonly Row[], { direction, strict, tolerance }: MatchRule): Row | undefined {
  const near = candidates
    .filter((other) => tolerance === undefined || distance(row, other) <= tolerance)
    .filter((other) => !(strict && other.time === row.time));
  const before = near.findLast((other) => other.time <= row.time);
  const after = near.find((other) => other.time >= row.time);
  if (direction === "backward") return before;
  if (direction === "forward") return after;
  return before && (!after || distance(row, before) <= distance(row, after)) ? before : after;
}

const joinChoices = {
  key: keyChoice,
  tolerance: optionalTicks,
  /** The right side's columns; without them, all. */
  columns: fc.option(fc.array(place, { maxLength: 2 }), { nil: undefined, freq: 3 }),
  leftAlias: fc.constantFrom(false, false, false, false, false, false, false, true),
};

function joined(
  method: string,
  chosen: { key: string[]; columns?: number[]; leftAlias: boolean },
  options: object,
  rule: MatchRule,
  { input, other, label }: StepContext,
): SlowSeries {
  const key = keyFor(chosen.key, input, other);
  // Joins of whole series with themselves would double the columns each time.
  const wanted = chosen.columns ?? (other.columns.length > 10 ? [-1, -2] : undefined);
  const right = wanted ? keeping(other, [...key, ...names(pickSeveral(columnsBut(other, key), wanted))]) : other;
  const leftAlias = chosen.leftAlias ? `${label}l` : undefined;
  const aliases = names(columnsBut(input, key)).map((name) => [name, `${leftAlias}_${name}`]);
  const left = leftAlias ? renaming(input, Object.fromEntries(aliases)) : input;

  const taken = columnsBut(right, key);
  const columns: Column[] = taken.map((column) => ({ ...column, name: `${label}_${column.name}` }));
  if (rule.rightTime) columns.push({ name: rule.rightTime, type: "instant" });
  const code = call(input, method, right, { key, ...options, leftAlias, rightAlias: label });
  return appended(left, code, columns, (row) => {
    const candidates = rowsOfKey(right.rows, row, key);
    const whole = match(row, candidates, rule);
    const values = taken.map(({ name }) => {
      const present = candidates.filter((candidate) => !isMissing(candidate[name]));
      return [`${label}_${name}`, (rule.skipNulls ? match(row, present, rule) : whole)?.[name] ?? null];
    });
    if (rule.rightTime) values.push([rule.rightTime, whole?.time ?? null]);
    return Object.fromEntries(values);
  });
}

export const leftJoin = slowOperator({
  effect: "appends",
  inputs: 2,
  choices: fc.record(joinChoices),
  apply(chosen, context) {
    const tolerance = nanoseconds(chosen.tolerance, context.scale);
    const rule: MatchRule = { direction: "backward", tolerance: tolerance ?? 0n };
    return joined("leftJoin", chosen, { tolerance: durationText(tolerance) }, rule, context);
  },
});

export const futureLeftJoin = slowOperator({
  effect: "appends",
  inputs: 2,
  choices: fc.record({ ...joinChoices, strict: fc.boolean() }),
  apply({ strict, ...chosen }, context) {
    const tolerance = nanoseconds(chosen.tolerance, context.scale);
    const options = { tolerance: durationText(tolerance), strictLookahead: strict };
    const rule: MatchRule = { direction: "forward", strict, tolerance: tolerance ?? 0n };
    return joined("futureLeftJoin", chosen, options, rule, context);
  },
});

export const asofJoin = slowOperator({
  effect: "appends",
  inputs: 2,
  choices: fc.record({
    ...joinChoices,
    direction: fc.constantFrom("backward", "forward", "nearest"),
    strict: fc.boolean(),
    extra: fc.constantFrom("none", "skipNulls", "rightTime"),
  }),
  apply({ direction, strict, extra, ...chosen }, context) {
    const rule: MatchRule = {
      direction,
      strict,
      tolerance: nanoseconds(chosen.tolerance, context.scale),
      skipNulls: extra === "skipNulls" || undefined,
      rightTime: extra === "rightTime" ? `${context.label}time` : undefined,
    };
    return joined("asofJoin", chosen, { ...rule, tolerance: durationText(rule.tolerance) }, rule, context);
  },
});

/** Merges double the rows, and the slow version's work grows with their square. */
const MOST_MERGED_ROWS = 300;

export const merge = slowOperator({
  effect: "other",
  inputs: 2,
  choices: fc.constant({}),
  apply(_, { input, other }) {
    if (input.rows.length + other.rows.length > MOST_MERGED_ROWS) return undefined;
    const columns = input.columns.flatMap((column) => {
      const twin = other.columns.find(({ name, type }) => name === column.name && type === column.type);
      return twin && column.type !== "rows" ? [{ ...column, rounded: column.rounded || twin.rounded }] : [];
    });
    const narrowed = (side: SlowSeries): SlowSeries =>
      String(names(side.columns)) === String(names(columns)) ? side : keeping(side, names(columns));
    const [first, second] = [narrowed(input), narrowed(other)];
    // Copies, since a series may be merged with itself, and other operators find a row by its identity.
    const rows = [...first.rows, ...second.rows].map((row) => ({ ...row }));
    return { code: call(first, "merge", second), columns, rows: inTimeOrder(rows) };
  },
});
