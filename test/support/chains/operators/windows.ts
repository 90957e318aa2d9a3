import fc from "fast-check";
import {
  keyChoice,
  keyFor,
  nanoseconds,
  type TimeScale,
  type WindowChoice,
  windowChoice,
  windowCode,
} from "../choices.js";
import { call, durationText } from "../code.js";
import { knownAt, knownDelays, withDelayed } from "../revisions.js";
import { appended, type Row, rowsOfKey } from "../slow-series.js";
import { slowSummary, summaryChoice } from "../summarizers.js";
import { slowOperator } from "./operator.js";

/** The rows of one key in the window of `row`. A row window counts from `row`, or if that is not among them, its time. */
function frame(row: Row, rows: readonly Row[], window: WindowChoice, scale: TimeScale, isJoin: boolean): Row[] {
  if ("count" in window) {
    const position = rows.indexOf(row);
    return window.kind === "pastRows"
      ? rows.filter((other, at) => (isJoin ? other.time <= row.time : at <= position)).slice(-window.count)
      : rows.filter((other, at) => (isJoin ? other.time >= row.time : at >= position)).slice(0, window.count);
  }
  const { before, after } =
    window.kind === "around"
      ? window
      : { before: window.kind === "inPast" ? window.length : 0, after: window.kind === "inPast" ? 0 : window.length };
  const [begin, end] = [row.time - nanoseconds(before, scale), row.time + nanoseconds(after, scale)];
  const { closed = "both" } = window;
  return rows
    .filter(({ time }) => (closed === "both" || closed === "left" ? begin <= time : begin < time))
    .filter(({ time }) => (closed === "both" || closed === "right" ? time <= end : time < end));
}

const windowChoices = fc.record({ window: windowChoice, summary: summaryChoice, key: keyChoice });

export const summarizeWindows = slowOperator({
  effect: "appends",
  choices: windowChoices,
  apply({ window, ...chosen }, { input, scale, label }) {
    const key = keyFor(chosen.key, input);
    const summary = slowSummary(chosen.summary, input, label);
    const code = call(input, "summarizeWindows", { code: windowCode(window, scale) }, summary, { key });
    return appended(input, code, summary.columns, (row) =>
      summary.summarize(frame(row, rowsOfKey(input.rows, row, key), window, scale, false)),
    );
  },
});

export const windowJoin = slowOperator({
  effect: "appends",
  inputs: 2,
  choices: fc.record({
    window: windowChoice,
    summary: summaryChoice,
    key: keyChoice,
    known: fc.option(knownDelays, { nil: undefined, freq: 2 }),
  }),
  apply({ window, ...chosen }, { input, other, scale, label }) {
    const key = keyFor(chosen.key, input, other);
    const summary = slowSummary(chosen.summary, other, label);
    const known = chosen.known && !("count" in window) ? `${label}known` : undefined;
    const right = known ? withDelayed(other, known, chosen.known!, scale) : other;
    const code = call(input, "windowJoin", right, { code: windowCode(window, scale) }, summary, {
      key,
      knownAt: known,
    });
    return appended(input, code, summary.columns, (row) => {
      const inWindow = frame(row, rowsOfKey(right.rows, row, key), window, scale, true);
      return summary.summarize(known ? knownAt(inWindow, known, row.time) : inWindow);
    });
  },
});

export const addSummaryColumns = slowOperator({
  effect: "appends",
  choices: fc.record({ summary: summaryChoice, key: keyChoice }),
  apply(chosen, { input, label }) {
    const key = keyFor(chosen.key, input);
    const summary = slowSummary(chosen.summary, input, label);
    return appended(input, call(input, "addSummaryColumns", summary, { key }), summary.columns, (row, position) =>
      summary.summarize(rowsOfKey(input.rows.slice(0, position + 1), row, key)),
    );
  },
});

function windowName(window: WindowChoice, scale: TimeScale): string {
  const text = (length: number): string => durationText(nanoseconds(length, scale))!;
  if (window.kind === "around") return `window_around_${text(window.before)}_${text(window.after)}`;
  const side = window.kind === "inPast" || window.kind === "pastRows" ? "past" : "future";
  return "count" in window ? `window_${side}_rows_${window.count}` : `window_${side}_${text(window.length)}`;
}

/** Lists of rows are slow to compare, and lists of lists much slower. */
const MOST_LISTED_ROWS = 1000;

export const addWindows = slowOperator({
  effect: "appends",
  choices: fc.record({ window: windowChoice, key: keyChoice }),
  apply({ window, ...chosen }, { input, scale }) {
    if (input.columns.some(({ type }) => type === "rows")) return undefined;
    const key = keyFor(chosen.key, input);
    const name = windowName(window, scale);
    const code = call(input, "addWindows", { code: windowCode(window, scale) }, { key });
    const result = appended(input, code, [{ name, type: "rows" }], (row) => ({
      [name]: frame(row, rowsOfKey(input.rows, row, key), window, scale, false),
    }));
    return result.rows.flatMap((row) => row[name]).length > MOST_LISTED_ROWS ? undefined : result;
  },
});
