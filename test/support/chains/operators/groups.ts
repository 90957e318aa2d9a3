import fc from "fast-check";
import { keyChoice, keyFor, nanoseconds, positiveTicks } from "../choices.js";
import { call, durationText, inRanges } from "../code.js";
import { boundariesFrom, gridChoice, type SlowGrid, slowGrid } from "../local-time.js";
import {
  columnsNamed,
  floorTo,
  groupsBy,
  inTimeOrder,
  project,
  type Row,
  rowsOfKey,
  type SlowSeries,
} from "../slow-series.js";
import { type SlowSummary, slowSummary, summaryChoice } from "../summarizers.js";
import { clockChoice, slowClock } from "./clocks.js";
import { slowOperator, type StepContext } from "./operator.js";

/** The time that labels a row's group, or nothing for a row that is dropped. */
type Labelling = (time: bigint) => bigint | undefined;

function labelledGroups(input: SlowSeries, key: string[], label: Labelling): { time: bigint; rows: Row[] }[] {
  const times = new Set(input.rows.flatMap(({ time }) => label(time) ?? []));
  const labels = input.rows.map(({ time }) => label(time));
  return [...times].flatMap((time) => {
    const labelled = input.rows.filter((_, at) => labels[at] === time);
    return groupsBy(labelled, key).map((rows) => ({ time, rows }));
  });
}

function grouped(input: SlowSeries, code: string, key: string[], summary: SlowSummary, label: Labelling): SlowSeries {
  return {
    code,
    columns: [...columnsNamed(input, key), ...summary.columns],
    rows: labelledGroups(input, key, label).map(({ time, rows }) => ({
      ...project(rows[0]!, key),
      time,
      ...summary.summarize(rows),
    })),
  };
}

const THE_ROWS: SlowSummary = { code: "", columns: [{ name: "rows", type: "rows" }], summarize: (rows) => ({ rows }) };

const summaryChoices = { summary: summaryChoice, key: keyChoice };

export const summarize = slowOperator({
  effect: "other",
  choices: fc.record(summaryChoices),
  apply(chosen, { input, label }) {
    const [key, summary] = [keyFor(chosen.key, input), slowSummary(chosen.summary, input, label)];
    return grouped(input, call(input, "summarize", summary, { key }), key, summary, () => 0n);
  },
});

export const summarizeCycles = slowOperator({
  effect: "other",
  choices: fc.record(summaryChoices),
  apply(chosen, { input, label }) {
    const [key, summary] = [keyFor(chosen.key, input), slowSummary(chosen.summary, input, label)];
    return grouped(input, call(input, "summarizeCycles", summary, { key }), key, summary, (time) => time);
  },
});

export const groupByCycle = slowOperator({
  effect: "other",
  choices: fc.record({ key: keyChoice }),
  apply(chosen, { input }) {
    const key = keyFor(chosen.key, input);
    return grouped(input, call(input, "groupByCycle", { key }), key, THE_ROWS, (time) => time);
  },
});

const side = fc.constantFrom("begin", "end");
const intervalChoices = fc.record({
  key: keyChoice,
  inclusion: side,
  rounding: side,
  /** Without one, the ticks are the times of the other series. */
  clock: fc.option(clockChoice, { nil: undefined, freq: 2 }),
});

function intervals(
  { clock, inclusion, rounding, ...chosen }: typeof intervalChoices extends fc.Arbitrary<infer Choice> ? Choice : never,
  { input, other, scale }: StepContext,
): { clock: { code: string }; options: { key: string[] }; label: Labelling } {
  const regular = clock && slowClock(clock, scale);
  const ticks = [...new Set((regular ?? other).rows.map(({ time }) => time))];
  const options = { key: keyFor(chosen.key, input), inclusion, rounding };
  const spans = ticks.slice(1).map((end, at) => ({ begin: ticks[at]!, end }));
  const holds = (time: bigint, { begin, end }: (typeof spans)[number]): boolean =>
    inclusion === "begin" ? begin <= time && time < end : begin < time && time <= end;
  return {
    clock: regular ?? { code: `${other.code}.summarizeCycles(s.count())` },
    options,
    label: (time) => spans.find((span) => holds(time, span))?.[rounding],
  };
}

export const summarizeIntervals = slowOperator({
  effect: "other",
  inputs: 2,
  choices: fc.record({ intervals: intervalChoices, summary: summaryChoice }),
  apply(chosen, context) {
    const { clock, options, label } = intervals(chosen.intervals, context);
    const summary = slowSummary(chosen.summary, context.input, context.label);
    const code = call(context.input, "summarizeIntervals", clock, summary, options);
    return grouped(context.input, code, options.key, summary, label);
  },
});

export const groupByInterval = slowOperator({
  effect: "other",
  inputs: 2,
  choices: intervalChoices,
  apply(chosen, context) {
    const { clock, options, label } = intervals(chosen, context);
    const code = call(context.input, "groupByInterval", clock, options);
    return grouped(context.input, code, options.key, THE_ROWS, label);
  },
});

const MOST_BUCKETS = 400;

/**
 * Every bucket from each key's first to its last, or from the series' first to its last. The keys of one time are in the
 * order of their next rows, and then those without one in the order of their last.
 */
function withGaps(buckets: SlowSeries, key: string[], summary: SlowSummary, grid: SlowGrid, all: boolean): SlowSeries {
  if (buckets.rows.length === 0) return buckets;
  const [first, last] = [buckets.rows[0]!.time, buckets.rows.at(-1)!.time];
  const nulls = Object.fromEntries(summary.columns.map(({ name }) => [name, null]));
  const empty = (row: Row, from: bigint, to: bigint): Row[] =>
    boundariesFrom(grid, from, to).map((time) => ({ ...row, time, ...nulls }));
  const rows = buckets.rows.flatMap((row, position) => {
    const previous = rowsOfKey(buckets.rows.slice(0, position), row, key).at(-1);
    return [...empty(row, previous ? previous.time + 1n : all ? first : row.time, row.time - 1n), row];
  });
  const lastRows = all ? buckets.rows.filter((row) => rowsOfKey(buckets.rows, row, key).at(-1) === row) : [];
  return { ...buckets, rows: inTimeOrder([...rows, ...lastRows.flatMap((row) => empty(row, row.time + 1n, last))]) };
}

const end = fc.constantFrom("left", "right");

export const resample = slowOperator({
  effect: "other",
  choices: fc.record({
    ...summaryChoices,
    grid: gridChoice,
    gaps: fc.constantFrom<boolean | "all">(false, false, true, "all"),
    sides: fc.record({ closed: end, label: end }),
  }),
  apply({ sides, ...chosen }, { input, scale, label, elapsed }) {
    if (scale.atLimit) return undefined;
    const [key, summary] = [keyFor(chosen.key, input), slowSummary(chosen.summary, input, label)];
    const grid = slowGrid(chosen.grid, scale);
    const gaps = elapsed / grid.length <= MOST_BUCKETS && chosen.gaps;
    const code = call(input, "resample", grid.frequency, summary, { key, gaps, ...sides, ...grid.options });
    const buckets = grouped(input, code, key, summary, (time) => {
      const start = sides.closed === "right" && grid.floor(time) === time ? grid.floor(time - 1n) : grid.floor(time);
      return sides.label === "left" ? start : grid.next(start);
    });
    const result = gaps ? withGaps(buckets, key, summary, grid, gaps === "all") : buckets;
    return result.rows.length > MOST_BUCKETS ? undefined : result;
  },
});

/** Into chunks and back. Equal times then come chunk by chunk. */
export const toChunks = slowOperator({
  effect: "other",
  choices: fc.record({ key: keyChoice, span: positiveTicks }),
  apply(chosen, { input, scale }) {
    if (scale.atLimit) return undefined;
    const [key, step] = [keyFor(chosen.key, input), nanoseconds(chosen.span, scale)];
    const chunks = { code: call(input, "toChunks", { key, span: durationText(step) }) };
    const rows = labelledGroups(input, key, (time) => floorTo(time, step)).flatMap((chunk) => chunk.rows);
    return { code: inRanges(call("session", "fromChunks", chunks)), columns: input.columns, rows: inTimeOrder(rows) };
  },
});
