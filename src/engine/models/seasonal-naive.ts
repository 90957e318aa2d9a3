import { defineModel, tooShort } from "./model.js";
import { repeating } from "./naive.js";

export const seasonalNaive = defineModel(
  { name: "seasonalNaive", description: "Repeats the last period.", parameters: {} },
  () => ({
    cost: 1,
    fit: (history) =>
      history.samples < history.period
        ? tooShort("seasonalNaive", history.period, history)
        : repeating(history, history.period),
  }),
);
