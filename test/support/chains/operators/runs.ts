// Sessions, volume bars and states that hold.
import fc from "fast-check";
import { sum } from "../../statistics.js";
import { keyChoice, keyFor, nanoseconds, optionalTicks, pick, place } from "../choices.js";
import { call, durationText } from "../code.js";
import {
  type Column,
  columnsBut,
  columnsNamed,
  groupsBy,
  isExactNumber,
  isMissing,
  project,
  type Row,
  type SlowSeries,
} from "../slow-series.js";
import { type SlowSummary, slowSummary, summaryChoice } from "../summarizers.js";
import { slowOperator } from "./operator.js";
import { withEach } from "./rows.js";

/** Whether a new run starts at position `at` of one key's rows. */
type Break = (rows: readonly Row[], at: number) => boolean;

/** In the order of their first rows. */
function runsOf(input: SlowSeries, key: string[], breaks: Break): Row[][] {
  const runs: Row[][] = [];
  for (const rows of groupsBy(input.rows, key)) {
    rows.forEach((row, at) => (at === 0 || breaks(rows, at) ? runs.push([row]) : runs.at(-1)!.push(row)));
  }
  return runs.sort((a, b) => input.rows.indexOf(a[0]!) - input.rows.indexOf(b[0]!));
}

const knownOrNull = (value: unknown): unknown => (isMissing(value) ? null : value);

function pauseOrChange(gap: bigint | undefined, changes: string | undefined): Break {
  return (rows, at) =>
    (gap !== undefined && rows[at]!.time - rows[at - 1]!.time > gap) ||
    (changes !== undefined && knownOrNull(rows[at]![changes]) !== knownOrNull(rows[at - 1]![changes]));
}

const isState = ({ type, rounded }: Column): boolean => !rounded && type !== "rows";

function summarized(
  input: SlowSeries,
  code: string,
  labels: string[],
  summary: SlowSummary,
  runs: Row[][],
): SlowSeries {
  return {
    code,
    columns: [...columnsNamed(input, labels), { name: "end", type: "instant" }, ...summary.columns],
    rows: runs.map((rows) => ({
      ...project(rows[0]!, labels),
      ...Object.fromEntries(labels.map((name) => [name, knownOrNull(rows[0]![name])])),
      end: rows.at(-1)!.time,
      ...summary.summarize(rows),
    })),
  };
}

export const summarizeSessions = slowOperator({
  effect: "other",
  choices: fc.record({
    summary: summaryChoice,
    key: keyChoice,
    gap: optionalTicks,
    changes: fc.option(place, { nil: undefined, freq: 2 }),
  }),
  apply(chosen, { input, scale, label }) {
    const [key, summary] = [keyFor(chosen.key, input), slowSummary(chosen.summary, input, label)];
    const states = columnsBut(input, [...key, "end"]).filter(isState);
    const changes = chosen.changes === undefined ? undefined : pick(states, chosen.changes)?.name;
    const gap = nanoseconds(chosen.gap ?? (changes === undefined ? 3 : undefined), scale);
    const code = call(input, "summarizeSessions", summary, { key, changes, gap: durationText(gap) });
    const labels = changes === undefined ? key : [...key, changes];
    return summarized(input, code, labels, summary, runsOf(input, key, pauseOrChange(gap, changes)));
  },
});

export const summarizeVolumeBars = slowOperator({
  effect: "other",
  choices: fc.record({
    summary: summaryChoice,
    key: keyChoice,
    volume: place,
    size: fc.constantFrom(2.5, 10, 100, 1000, 1e6),
  }),
  apply({ size, ...chosen }, { input, label }) {
    const [key, summary] = [keyFor(chosen.key, input), slowSummary(chosen.summary, input, label)];
    const volumes = input.columns.filter(isExactNumber).filter(({ name }) => !input.rows.some((row) => row[name] < 0));
    const volume = pick(volumes, chosen.volume)?.name;
    if (volume === undefined) return undefined;
    const barOf = (rows: readonly Row[], at: number): number =>
      Math.floor(sum(rows.slice(0, at).map((row) => Number(knownOrNull(row[volume])))) / size);
    const bars = runsOf(input, key, (rows, at) => barOf(rows, at) !== barOf(rows, at - 1));
    return summarized(input, call(input, "summarizeVolumeBars", summary, { volume, size, key }), key, summary, bars);
  },
});

export const timeInState = slowOperator({
  effect: "appends",
  choices: fc.record({ column: place, key: keyChoice, maxGap: optionalTicks }),
  apply(chosen, { input, scale }) {
    const name = pick(input.columns.filter(isState), chosen.column)?.name;
    // At the limits the seconds are so many that later sums of them would lose the digits compared.
    if (name === undefined || scale.atLimit) return undefined;
    const [key, maxGap] = [keyFor(chosen.key, input), nanoseconds(chosen.maxGap, scale)];
    const runs = runsOf(input, key, pauseOrChange(maxGap, name));
    const held = (row: Row): number => Number(row.time - runs.find((run) => run.includes(row))![0]!.time) / 1e9;
    const code = call(input, "timeInState", name, { key, maxGap: durationText(maxGap) });
    return withEach(input, code, [[{ name: `${name}_held`, type: "double", rounded: true }, held]]);
  },
});
