import fc from "fast-check";
import { keyChoice, keyFor, nanoseconds, positiveTicks } from "../choices.js";
import { call, durationText, inRanges } from "../code.js";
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

/** Every bucket from each key's first to its last. Its keys come in order of first appearance, from its start on. */
function withGaps(buckets: SlowSeries, key: string[], summary: SlowSummary, step: bigint): SlowSeries {
  const nulls = Object.fromEntries(summary.columns.map(({ name }) => [name, null]));
  const rows = buckets.rows.flatMap((row, position) => {
    const previous = rowsOfKey(buckets.rows.slice(0, position), row, key).at(-1);
    const empty: Row[] = [];
    for (let time = previous ? previous.time + step : row.time; time < row.time; time += step)
      empty.push({ ...row, time, ...nulls });
    return [...empty, row];
  });
  return { ...buckets, rows: inTimeOrder(rows) };
}

export const resample = slowOperator({
  effect: "other",
  choices: fc.record({ ...summaryChoices, frequency: positiveTicks, gaps: fc.boolean() }),
  apply(chosen, { input, scale, label, elapsed }) {
    if (scale.atLimit) return undefined;
    const [key, summary] = [keyFor(chosen.key, input), slowSummary(chosen.summary, input, label)];
    const step = nanoseconds(chosen.frequency, scale);
    const gaps = chosen.gaps && elapsed / step <= MOST_BUCKETS;
    const code = call(input, "resample", durationText(step), summary, { key, gaps });
    const buckets = grouped(input, code, key, summary, (time) => floorTo(time, step));
    const result = gaps ? withGaps(buckets, key, summary, step) : buckets;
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
