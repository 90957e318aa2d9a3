import { filled, interpolated, minus } from "../fitting/samples.js";
import { type Components, SEASONAL_WINDOW, stl, type StlOptions } from "../fitting/stl.js";
import type { Training } from "../forecasting/key-series.js";
import { CONSTANT, OK, type Status } from "../forecasting/outcome.js";
import { Failure, noFiniteFit } from "../models/model.js";
import * as p from "../parameters/parameters.js";
import { addingColumns, type StepColumns } from "./add-fitted.js";
import { definePerKey, MODELLED, SERIES_OPTIONS } from "./per-key.js";

const oddWindow = p.parameter("integer", (value, role) =>
  typeof value === "number" && Number.isSafeInteger(value) && value >= 3 && value % 2 === 1
    ? value
    : p.refuse(value, role, "an odd number, 3 or more"),
);

function components(training: Training, options: StlOptions): StepColumns | Failure {
  const { values, samples, period, constant } = training;
  const withRemainder = (status: Status, { trend, seasonal }: Components): StepColumns => ({
    ...status,
    columns: [trend, seasonal, minus(minus(values, trend), seasonal)],
  });
  const obstacle = training.obstacle({});
  if (obstacle) return obstacle;
  if (constant !== undefined)
    return withRemainder(CONSTANT, { trend: filled(values.length, constant), seasonal: filled(values.length, 0) });
  if (samples < 2 * period) {
    const cause = `decompose needs two periods, which are ${2 * period} values, and the series has ${samples}`;
    return new Failure("tooShort", `${cause}. Give it more history, or a shorter period.`);
  }
  if (period === 1) return new Failure("failed", "decompose needs a season, but the period is 1. Give a period.");
  const found = stl(interpolated(values), period, options);
  return minus(found.trend, found.seasonal).every(Number.isFinite)
    ? withRemainder(OK, found)
    : noFiniteFit("decompose");
}

export const decompose = definePerKey(
  {
    name: "decompose",
    description:
      "Splits a column by STL, into `<column>_trend`, `_seasonal` and `_remainder`, with `_status` and `_message`.",
    parameters: {
      column: MODELLED,
      seasonalWindow: p.withDefault(oddWindow, SEASONAL_WINDOW, "Over how many periods the season is smoothed; odd."),
      trendWindow: p.optional(
        oddWindow,
        "Over how many steps the trend is smoothed; odd. By default a little over 1.5 periods.",
      ),
      robust: p.withDefault(
        p.flag,
        false,
        "Leaves outliers in the remainder, so that they bend neither trend nor season.",
      ),
      ...SERIES_OPTIONS,
    },
  },
  (args) => () => ({
    ...addingColumns(["trend", "seasonal", "remainder"], (training) => components(training, args)),
    models: [],
  }),
);
