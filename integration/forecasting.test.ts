import { models as m, summarizers as s } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { month, seasonalSales, session } from "../test/support/simulation.js";
import { fileSession, testSession } from "./support/session.js";

const spark = await fileSession();
const rows = ["a", null, "c", "short"].flatMap((store, id) =>
  seasonalSales(store === "short" ? 2 : 30, id + 1).map((units, at) => [
    month(1200 + at),
    store,
    units,
    Math.cos(at * at),
  ]),
);
const [onSpark, inProcess] = [spark, session].map((owner) =>
  owner.fromRows(rows, { schema: "time timestamp, store string, units double, Price double" }),
);
await onSpark.createTempView("sales");
const key = { key: "store" };
const quiet = { onWarning: () => undefined };

test("a forecast on Spark is the one in process, and each failed key is counted once", async () => {
  const forecast = (series) =>
    series.repartition(3).forecast("units", [m.autoEts(), m.theta()], { horizon: 3, ...key });
  const messages: string[] = [];
  const found = await forecast(onSpark).toArray({ onWarning: ({ message }) => messages.push(message) });
  expect(found).toEqual(await forecast(inProcess).toArray());
  expect(messages).toEqual([expect.stringMatching(/failed.*: 1\.$/)]);
});

test.each([
  [
    "flint_forecast(TABLE(sales), 'UNITS', 'arima([0,1,1], seasonal => [0,1,1])', horizon => 2, key => 'store', level => array(50, 99.5), fallback => 'naive()')",
    inProcess.forecast("units", m.arima([0, 1, 1], { seasonal: [0, 1, 1] }), {
      horizon: 2,
      ...key,
      level: [50, 99.5],
      fallback: m.naive(),
    }),
  ],
  [
    "flint_summarize(TABLE(SELECT * FROM flint_backtest(TABLE(sales), 'units', 'drift()', 2, key => 'store')), 'accuracy(), ljung_box(actual, 2)', key => 'store')",
    inProcess
      .backtest("units", m.drift(), { horizon: 2, ...key })
      .summarize([s.accuracy(), s.ljungBox("actual", 2)], key),
  ],
  [
    "flint_fit(TABLE(sales), 'units', 'arima([1,0,0], xs => price)', key => 'store')",
    inProcess.fit("units", m.arima([1, 0, 0], { xs: "Price" }), key),
  ],
  [
    "flint_decompose(TABLE(SELECT * FROM flint_add_fitted(TABLE(sales), 'units', 'theta()', key => 'store')), 'units_residual', key => 'store')",
    inProcess.addFitted("units", m.theta(), key).decompose("units_residual", key),
  ],
])("%s", async (call, expected) => {
  expect(await spark.sql(`SELECT * FROM ${call}`).toArray(quiet)).toEqual(await expected.toArray());
});

test("a filter on the key spares the other keys, and one on time does not shorten the history", async () => {
  const call = "flint_forecast(TABLE(sales), 'units', 'theta()', 3, key => 'store', on_failure => 'throw')";
  const found = await spark.sql(`SELECT forecast FROM ${call} WHERE store = 'c' AND time >= '2002-07-15'`).toArray();
  const all = await inProcess.forecast("units", m.theta(), { horizon: 3, ...key }).toArray();
  expect(found).toEqual(
    all
      .filter(({ store }) => store === "c")
      .slice(1)
      .map(({ forecast }) => ({ forecast })),
  );
  await expectFailure(() => spark.sql(`SELECT * FROM ${call}`).toArray(), "MODEL_FAILED", "short", "on_failure");
});

test("dates stay readings of a wall clock in another session zone, and so do cutoffs", async () => {
  const abroad = await testSession({ "spark.sql.session.timeZone": "America/New_York" });
  const days = "SELECT date_add(DATE '2024-03-08', int(id)) AS time, id AS y FROM range(4)";
  const query = `SELECT string(time) AS time, string(cutoff) AS cutoff FROM flint_backtest(TABLE(${days}), 'y', 'naive()', 1, folds => 1)`;
  expect(await abroad.sql(query).toArray()).toEqual([{ time: "2024-03-11 00:00:00", cutoff: "2024-03-10 00:00:00" }]);
});
