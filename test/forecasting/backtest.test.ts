import { models as m, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { expectClose } from "../support/assertions.js";
import { month, monthly, nanos, seasonalSales, session } from "../support/simulation.js";

test("a fold is the forecast of the values up to its cutoff, and sees no later one", async () => {
  const values = seasonalSales(40, 1).with(30, NaN).with(33, NaN);
  const models = [m.theta(), m.arima([1, 1, 0])];
  const rows = await monthly(values).backtest("y", models, { horizon: 3, folds: 3 }).toArray();
  for (const cutoff of [30, 33, 36]) {
    // The first two cutoffs have no value, so their forecasts start a step earlier.
    const forecasts = await monthly(values.slice(0, cutoff + 1))
      .forecast("y", models, { horizon: 4 })
      .toArray();
    const wanted = forecasts.filter(({ time }) => time > nanos(month(cutoff)) && time <= nanos(month(cutoff + 3)));
    const fold = rows.filter((row) => row.cutoff === nanos(month(cutoff)));
    expect(fold).toMatchObject(wanted);
    expect(fold.map(({ ahead }) => ahead)).toEqual([1, 1, 2, 2, 3, 3]);
  }
  expect(rows.filter(({ actual }) => actual === null).map(({ time }) => time)).toEqual(Array(2).fill(nanos(month(33))));
});

test("each fold has its own status", async () => {
  const rows = await monthly([1, 3, 2, 5, 4, 6]).backtest("y", m.theta(), { horizon: 2 }).toArray();
  expect(rows.map(({ time, cutoff, status }) => [time, cutoff, status])).toEqual([
    [nanos(month(4)), nanos(month(3)), "ok"],
    [nanos(month(5)), null, "tooShort"],
    [nanos(month(5)), nanos(month(1)), "tooShort"],
    [nanos(month(5)), nanos(month(3)), "ok"],
  ]);
});

test("accuracy skips missing rows, and scales that are not positive, in every context", async () => {
  const rows = [
    [10, 7, 2],
    [0, 0, 4],
    [null, 5, 1],
    [-2, 2, 0],
    [1, null, null],
  ];
  const series = session
    .fromRows(
      rows.map((row, at) => [month(at), ...row]),
      { schema: "time timestamp, actual double, forecast double, scale double" },
    )
    .repartition(3);
  const expected = [7 / 3, Math.sqrt(25 / 3), (600 / 17 + 200) / 3, 1.5 / 2];
  for (const scored of [
    series.summarize(s.accuracy()),
    series.addSummaryColumns(s.accuracy()),
    series.summarizeWindows(w.pastRows(5), s.accuracy()),
  ]) {
    const { mae, rmse, smape, mase } = (await scored.toArray()).at(-1);
    expectClose([mae, rmse, smape, mase], expected);
  }
  expect((await series.summarizeCycles(s.accuracy()).toArray()).map(({ mase }) => mase)).toEqual([
    1.5,
    0,
    null,
    null,
    null,
  ]);
});
