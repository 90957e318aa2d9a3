import { local, models as m, parseModels, summarizers as s } from "sparkflint";
import { describe, expect, test } from "vitest";
import { expectFailure } from "../support/assertions.js";
import { generated, iso, month, monthly, normals, seasonalSales, session } from "../support/simulation.js";

/** A straight line at these times. */
const lineAt = (times: string[], owner = session) =>
  owner.fromRows(times.map((time, y) => ({ time: new Date(time), y })));

describe("steps", () => {
  const NEW_YORK = { timeZone: "America/New_York" };
  test.each([
    [
      "the least of equally common distances",
      ["2024-01-01", "2024-01-03", "2024-01-07"],
      {},
      ["2024-01-09T00:00", "2024-01-11T00:00"],
    ],
    [
      "weekdays that span no weekend are days",
      ["2024-01-03", "2024-01-04", "2024-01-05"],
      {},
      ["2024-01-06T00:00", "2024-01-07T00:00"],
    ],
    [
      "business days before 1970",
      ["1969-12-19", "1969-12-22", "1969-12-23"],
      { holidays: ["1969-12-25", "1969-12-27"] },
      ["1969-12-24T00:00", "1969-12-26T00:00"],
    ],
    ["ends of February", ["2021-02-28", "2022-02-28", "2023-02-28"], {}, ["2024-02-29T00:00", "2025-02-28T00:00"]],
    [
      "a time that is skipped ahead",
      ["2024-03-08T07:30Z", "2024-03-09T07:30Z"],
      NEW_YORK,
      ["2024-03-10T07:00", "2024-03-11T06:30"],
    ],
    [
      "a first row at a skipped time",
      ["2024-03-10T07:30Z", "2024-03-11T06:30Z"],
      { ...NEW_YORK, frequency: "1d" },
      ["2024-03-12T06:30", "2024-03-13T06:30"],
    ],
    [
      "24h is elapsed",
      ["2024-03-08T12:00Z", "2024-03-09T12:00Z"],
      { ...NEW_YORK, frequency: "24h" },
      ["2024-03-10T12:00", "2024-03-11T12:00"],
    ],
  ])("%s", async (_, times, options, expected) => {
    const rows = await lineAt(times)
      .forecast("y", m.naive(), { horizon: 2, ...options })
      .toArray();
    expect(rows.map(({ time }) => iso(time))).toEqual(expected);
  });

  test("the session's zone is the default", async () => {
    const days = lineAt(["2024-03-08T12:00Z", "2024-03-09T12:00Z"], local(NEW_YORK));
    expect(iso((await days.forecast("y", m.naive(), { horizon: 1 }).first()).time)).toBe("2024-03-10T11:00");
  });

  test.each([
    [
      "a row on a holiday",
      ["2024-01-02", "2024-01-03"],
      { frequency: "businessDay", holidays: "2024-01-03" },
      "irregular",
    ],
    [
      "one time far from the rest",
      ["2024-01-01T00:00:00.001Z", "2024-01-01T00:00:00.002Z", "2200-01-01"],
      {},
      "irregular",
    ],
    ["forecasts past the last time that exists", ["2260-01-01", "2261-01-01"], {}, "failed"],
    ["forecasts a million years ahead", ["2024-01-01"], { frequency: "100year", horizon: 10_000 }, "failed"],
  ])("%s fails", async (_, times, options, status) => {
    const rows = await lineAt(times)
      .forecast("y", m.naive(), { horizon: 2, ...options })
      .toArray();
    expect(rows).toMatchObject([{ status, forecast: null, message: expect.stringMatching(/\. .*\.$/) }]);
  });
});

test("rows and their order do not depend on the ranges", async () => {
  const series = monthly(...Array.from({ length: 30 }, (_, id) => seasonalSales(24 + (id % 3), id + 1)));
  const forecasts = (ranges: number) =>
    series.repartition(ranges).forecast("y", [m.theta(), m.naive()], { horizon: 3, key: "id" }).toArray();
  const whole = await forecasts(1);
  expect(await forecasts(7)).toEqual(whole);
  expect(whole.slice(0, 3).map(({ id, model }) => [id, model])).toEqual([
    [0, "theta"],
    [0, "naive"],
    [3, "theta"],
  ]);
  const kept = series.repartition(7).decompose("y", { key: "id" }).keepColumns("id", "y");
  expect(await kept.toArray()).toEqual(await series.toArray());
});

test("no rows give no rows", async () => {
  expect(await monthly().forecast("y", m.theta(), { horizon: 1 }).count()).toBe(0);
  expect(await monthly().addFitted("y", m.theta()).count()).toBe(0);
});

test("a missing value has a prediction and no residual, and rows beyond the values have neither", async () => {
  const rows = await monthly([null, 1, 3, null, 7, null]).addFitted("y", m.naive()).toArray();
  expect(rows.map((row) => [row.y_fitted, row.y_residual])).toEqual([
    [null, null],
    [null, null],
    [1, 2],
    [3, null],
    [5, 2],
    [null, null],
  ]);
});

test("a shop that is shut on Sundays has forecasts, and its Sundays lie between their neighbours", async () => {
  const [week, noise] = [[50, 30, 35, 40, 60, 90], normals(3)];
  const days = generated(84, ({ length }) => length).filter((day) => day % 7 < 6);
  const shop = session.fromRows(
    days.map((day) => ({ time: new Date(Date.UTC(2024, 0, 1 + day)), y: week[day % 7] + noise() })),
  );
  const rows = await shop.forecast("y", [m.theta(), m.autoEts(), m.autoArima()], { horizon: 7 }).toArray();
  const expected = [70, ...week].flatMap((value) => [value, value, value]);
  expect(rows.map(({ status, forecast }, at) => [status, Math.abs(forecast - expected[at]) < 3])).toEqual(
    expected.map(() => ["ok", true]),
  );
});

test("a series that doubles at each step has intervals", async () => {
  const doubling = monthly(generated(30, ({ length }) => 2 ** length));
  const rows = await doubling.forecast("y", [m.autoArima(), m.arima([5, 2, 0])], { horizon: 3 }).toArray();
  expect(rows.map(({ forecast, sigma }) => forecast > 2 ** 29 && sigma > 0)).toEqual(Array(6).fill(true));
});

test("a warning counts the keys that failed, and those that got the fallback", async () => {
  const messages: string[] = [];
  const series = monthly([1, 2, 4, 3, 5], [1, 2], [1, Infinity], [Infinity, 1]).repartition(3);
  const forecasts = series.forecast("y", [m.theta(), m.ets()], { horizon: 1, key: "id", fallback: m.naive() });
  await forecasts.toArray({ onWarning: ({ code, message }) => messages.push(`${code} ${message}`) });
  expect(messages.sort()).toEqual([
    expect.stringMatching(/^KEYS_FAILED .*failed.*: 2\.$/),
    expect.stringMatching(/fallback: 1\.$/),
  ]);
});

test("slow models get more ranges than their bytes alone would", async () => {
  const series = monthly(...Array.from({ length: 100 }, () => Array(100).fill(1)));
  const mostTasks = async (model) => {
    let most = 0;
    await series
      .fit("y", model, { key: "id" })
      .toArray({ onProgress: ({ totalTasks }) => (most = Math.max(most, totalTasks)) });
    return most;
  };
  expect(await mostTasks(m.autoArima())).toBeGreaterThan(await mostTasks(m.naive()));
});

describe("failures of one model", () => {
  const noise = generated(40, normals(1));
  const withXs = session.fromRows(
    noise.map((y, at) => ({ time: month(at), y, x: at * 0.1, twice: at * 0.2, same: 3 })),
  );
  test.each([
    ["collinear regressors", m.arima([1, 0, 0], { xs: ["x", "twice"] }), {}, "failed"],
    ["a regressor that differences remove", m.arima([0, 2, 1], { xs: "x" }), {}, "failed"],
    ["a constant regressor beside the mean", m.arima([0, 0, 0], { xs: "same" }), {}, "failed"],
    ["collinear regressors in a search", m.autoArima({ xs: ["x", "twice"] }), {}, "failed"],
    ["a season with no period", m.ets({ season: "additive" }), { period: 1 }, "failed"],
    ["under two periods", m.autoEts({ season: "additive" }), { period: 21 }, "tooShort"],
    ["a period of a billion", m.arima([0, 0, 0], { seasonal: [1, 0, 0] }), { period: 1e9 }, "failed"],
    ["values under 0", m.autoEts({ season: "multiplicative" }), {}, "invalidValues"],
  ])("%s", async (_, model, options, status) => {
    expect(await withXs.fit("y", model, options).first()).toMatchObject({ status, parameters: null, sigma2: null });
  });

  test("an average fails with its member", async () => {
    const row = await monthly([1, 3, 2])
      .forecast("y", m.average([m.naive(), m.theta()]), { horizon: 1 })
      .first();
    expect(row).toMatchObject({ status: "tooShort", message: expect.stringContaining("theta needs 4") });
  });
});

test.each([
  [() => m.arima([1, 0] as never), "[p, d, q]"],
  [() => m.arima([1, 0, 0], { parameters: { ar1: 0.5 } }), 'lack "mean"'],
  [() => m.arima([1, 1, 0], { parameters: { ar1: 1 } }), "stationary"],
  [() => m.ets({ parameters: { alpha: 0.5, level: 1, beta: 0.1 } }), '"beta"'],
  [() => m.garch({ parameters: { intercept: 0, omega: 1, alpha: 0.5, beta: 0.5 } }), "alpha + beta"],
  [() => monthly([1]).forecast("y", s.mean("y") as never, { horizon: 1 }), "models.autoEts()"],
  [() => monthly([1]).fit("y", m.naive(), { frequency: "weekdays" }), "businessDay"],
  [() => monthly([1]).decompose("y", { seasonalWindow: 8 }), "odd"],
  [() => parseModels("arima([1, 0, 0], order => [1, 1, 1])"), "too many"],
  [() => parseModels("prophet()"), "autoEts"],
])("a mistake is refused at once: %s", (call, words) => expectFailure(call, "INVALID_ARGUMENT", words));

test("model text reads as the functions do", () => {
  const text =
    "AUTO_ARIMA(D => 1, d => 0, xs => [a, `b c`]), average(naive(), drift(), as => both), ets(parameters => map('alpha', .5, level, -1e3))";
  const expected = [
    m.autoArima({ D: 1, d: 0, xs: ["a", "b c"] }),
    m.average([m.naive(), m.drift()]).as("both"),
    m.ets({ parameters: { alpha: 0.5, level: -1000 } }),
  ];
  expect(parseModels(text)).toEqual(expected);
});
