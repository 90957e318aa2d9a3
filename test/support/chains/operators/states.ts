import fc from "fast-check";
import { keyChoice, keyFor, timeOf } from "../choices.js";
import { call } from "../code.js";
import { rowsOfKey } from "../slow-series.js";
import { slowSummary, summaryChoice } from "../summarizers.js";
import { slowOperator } from "./operator.js";

/** A state shows only in what resumes from it: the later rows must have the summaries of all the history. */
export const summaryState = slowOperator({
  effect: "other",
  choices: fc.record({ summary: summaryChoice, key: keyChoice, cut: fc.nat(70) }),
  apply(chosen, { input, label, scale }) {
    const states = chosen.summary.filter(({ statistic }) => statistic !== "median" && statistic !== "everyRow");
    if (states.length === 0) return undefined;
    const [key, summary, cut] = [
      keyFor(chosen.key, input),
      slowSummary(states, input, label),
      timeOf(chosen.cut, scale),
    ];
    const resume = { code: call(call(input, "between", null, cut), "summaryState", summary, { key }) };
    const summarized = input.rows.map((row, at) => ({
      ...row,
      ...summary.summarize(rowsOfKey(input.rows.slice(0, at + 1), row, key)),
    }));
    return {
      code: call(call(input, "between", cut, null), "addSummaryColumns", summary, { key, resume }),
      columns: [...input.columns, ...summary.columns],
      rows: summarized.filter(({ time }) => time >= cut),
    };
  },
});
