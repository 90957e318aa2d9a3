import fc from "fast-check";
import { keyChoice, keyFor, nanoseconds, optionalTicks, pickSeveral, place, TICKS } from "../choices.js";
import { call, durationText } from "../code.js";
import { type Delays, endDelays, knownAt, knownDelays, withDelayed } from "../revisions.js";
import {
  appended,
  type Column,
  columnsBut,
  distance,
  groupsBy,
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
  readonly offset?: bigint;
  readonly knownAt?: string;
}

function match(
  left: Row,
  candidates: readonly Row[],
  { direction, strict, tolerance, offset = 0n }: MatchRule,
): Row | undefined {
  const row = { time: left.time + offset };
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

interface JoinChoice {
  readonly key: string[];
  readonly columns?: number[];
  readonly leftAlias: boolean;
}

/** The key, the right side with the chosen columns, and the left side as the result shows it. */
function sides(chosen: JoinChoice, { input, other, label }: Pick<StepContext, "input" | "other" | "label">) {
  const key = keyFor(chosen.key, input, other);
  // Joins of whole series with themselves would double the columns each time.
  const wanted = chosen.columns ?? (other.columns.length > 10 ? [-1, -2] : undefined);
  const right = wanted ? keeping(other, [...key, ...names(pickSeveral(columnsBut(other, key), wanted))]) : other;
  const leftAlias = chosen.leftAlias ? `${label}l` : undefined;
  const aliases = names(columnsBut(input, key)).map((name) => [name, `${leftAlias}_${name}`]);
  const left = leftAlias ? renaming(input, Object.fromEntries(aliases)) : input;
  return { key, right, left, leftAlias };
}

function joined(
  method: string,
  chosen: JoinChoice & { readonly known?: Delays },
  options: object,
  rule: MatchRule,
  context: StepContext,
): SlowSeries {
  const { input, label, scale } = context;
  const { key, left, leftAlias, right: narrowed } = sides(chosen, context);
  const right = rule.knownAt ? withDelayed(narrowed, rule.knownAt, chosen.known!, scale) : narrowed;
  const taken = columnsBut(right, key);
  const columns: Column[] = taken.map((column) => ({ ...column, name: `${label}_${column.name}` }));
  if (rule.rightTime) columns.push({ name: rule.rightTime, type: "instant" });
  const code = call(input, method, right, { key, ...options, leftAlias, rightAlias: label });
  return appended(left, code, columns, (row) => {
    const ofKey = rowsOfKey(right.rows, row, key);
    const candidates = rule.knownAt ? knownAt(ofKey, rule.knownAt, row.time) : ofKey;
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
    offset: fc.option(fc.constantFrom(0, 1, -1, 7, -15, 70, -127), { nil: undefined, freq: 2 }),
    known: fc.option(knownDelays, { nil: undefined, freq: 2 }),
  }),
  apply({ direction, strict, extra, offset, ...chosen }, context) {
    const needsTolerance = chosen.known && (direction !== "backward" || offset);
    const rule: MatchRule = {
      direction,
      strict,
      tolerance: nanoseconds(chosen.tolerance ?? (needsTolerance ? TICKS : undefined), context.scale),
      offset: nanoseconds(offset, context.scale),
      knownAt: chosen.known && `${context.label}known`,
      skipNulls: extra === "skipNulls" || undefined,
      rightTime: extra === "rightTime" ? `${context.label}time` : undefined,
    };
    const options = { ...rule, tolerance: durationText(rule.tolerance), offset: durationText(rule.offset) };
    return joined("asofJoin", chosen, options, rule, context);
  },
});

export const asKnownAt = slowOperator({
  effect: "other",
  choices: fc.record({ key: keyChoice, known: knownDelays, at: fc.constantFrom(30, 70, 99) }),
  apply(chosen, { input, scale, label }) {
    const [key, column] = [keyFor(chosen.key, input), `${label}known`];
    const revised = withDelayed(input, column, chosen.known, scale);
    const at = scale.origin + nanoseconds(chosen.at, scale);
    const code = call(revised, "asKnownAt", column, at, { key });
    return { code, columns: revised.columns, rows: knownAt(revised.rows, column, at, key) };
  },
});

/** A row's end: null is still open, and a row without one is an instant. */
type End = bigint | null | undefined;

function overlaps(a: Row, aEnd: End, b: Row, bEnd: End): boolean {
  const contains = (row: Row, end: End, time: bigint): boolean =>
    time === row.time || (time > row.time && (end === null || (end !== undefined && time < end)));
  return contains(a, aEnd, b.time) || contains(b, bEnd, a.time);
}

function sharedSeconds(a: Row, aEnd: End, b: Row, bEnd: End): number | null {
  if (aEnd === undefined || bEnd === undefined) return 0;
  const ends = [aEnd, bEnd].filter((end) => end !== null);
  const begin = a.time > b.time ? a.time : b.time;
  return ends.length === 0 ? null : Math.min(...ends.map((end) => Number(end - begin))) / 1e9;
}

/** The slow version's work grows with the square of the rows. */
const MOST_PAIRS = 1500;

export const overlapJoin = slowOperator({
  effect: "other",
  inputs: 2,
  choices: fc.record({
    ...joinChoices,
    leftEnd: fc.option(endDelays, { nil: undefined, freq: 3 }),
    rightEnd: fc.option(endDelays, { nil: undefined, freq: 3 }),
    how: fc.constantFrom("left", "inner"),
    isMeasured: fc.boolean(),
  }),
  apply({ how, isMeasured, ...chosen }, { input: plain, other, label, scale }) {
    const [leftEnd, rightEnd] = [chosen.leftEnd && `${label}end`, chosen.rightEnd && `${label}until`];
    const input = leftEnd ? withDelayed(plain, leftEnd, chosen.leftEnd!, scale) : plain;
    const { key, left, leftAlias, right: narrowed } = sides(chosen, { input, other, label });
    const right = rightEnd ? withDelayed(narrowed, rightEnd, chosen.rightEnd!, scale) : narrowed;
    const taken = columnsBut(right, key);
    const [rightTime, overlap] = isMeasured ? [`${label}time`, `${label}seconds`] : [];

    const rows = input.rows.flatMap((row, at) => {
      const end: End = leftEnd && row[leftEnd];
      const found = rowsOfKey(right.rows, row, key).filter((one) => overlaps(row, end, one, rightEnd && one[rightEnd]));
      return (found.length === 0 && how === "left" ? [undefined] : found).map((one) => ({
        ...left.rows[at]!,
        ...Object.fromEntries(taken.map(({ name }) => [`${label}_${name}`, one?.[name] ?? null])),
        ...(rightTime && { [rightTime]: one?.time ?? null }),
        ...(overlap && { [overlap]: one ? sharedSeconds(row, end, one, rightEnd && one[rightEnd]) : null }),
      }));
    });
    const columns: Column[] = [
      ...left.columns,
      ...taken.map((column) => ({ ...column, name: `${label}_${column.name}` })),
    ];
    if (isMeasured)
      columns.push({ name: rightTime!, type: "instant" }, { name: overlap!, type: "double", rounded: true });
    const options = { key, leftEnd, rightEnd, how, leftAlias, rightAlias: label, rightTime, overlap };
    return rows.length > MOST_PAIRS ? undefined : { code: call(input, "overlapJoin", right, options), columns, rows };
  },
});

export const lookup = slowOperator({
  effect: "appends",
  choices: fc.record({ key: keyChoice, stride: fc.constantFrom(1, 2, 3) }),
  apply({ stride, ...chosen }, { input, label }) {
    const key = keyFor(chosen.key, input);
    const table = groupsBy(input.rows, key)
      .filter((_, at) => at % stride === 0)
      .map(([row], at) => ({
        [`${label}n`]: at,
        ...Object.fromEntries(key.map((name) => [name, row![name]])),
        [`${label}s`]: `entry ${at}`,
      }))
      .reverse();
    if (table.length === 0) return undefined;
    const columns: Column[] = [
      { name: `${label}n`, type: "double" },
      { name: `${label}s`, type: "string" },
    ];
    return appended(input, call(input, "lookup", table, { key }), columns, (row) => {
      const [entry] = rowsOfKey(table as Row[], row, key);
      return Object.fromEntries(columns.map(({ name }) => [name, entry?.[name] ?? null]));
    });
  },
});

/** Merges double the rows, and the slow version's work grows with their square. */
const MOST_MERGED_ROWS = 300;

export const merge = slowOperator({
  effect: "other",
  inputs: 2,
  choices: fc.record({ isOfThree: fc.boolean() }),
  apply({ isOfThree }, { input, other }) {
    if ((isOfThree ? 2 : 1) * input.rows.length + other.rows.length > MOST_MERGED_ROWS) return undefined;
    const columns = input.columns.flatMap((column) => {
      const twin = other.columns.find(({ name, type }) => name === column.name && type === column.type);
      return twin && column.type !== "rows" ? [{ ...column, rounded: column.rounded || twin.rounded }] : [];
    });
    const narrowed = (side: SlowSeries): SlowSeries =>
      String(names(side.columns)) === String(names(columns)) ? side : keeping(side, names(columns));
    const [first, ...others] = (isOfThree ? [input, other, input] : [input, other]).map(narrowed);
    // Copies, since a series may be merged with itself, and other operators find a row by its identity.
    const rows = [first!, ...others].flatMap((side) => side.rows).map((row) => ({ ...row }));
    return { code: call(first!, "merge", ...others), columns, rows: inTimeOrder(rows) };
  },
});
