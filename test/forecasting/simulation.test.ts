// Series with known parameters. Each tolerance is about four standard errors.
import { models as m, summarizers as s } from "sparkflint";
import { describe, expect, test } from "vitest";
import { expectClose } from "../support/assertions.js";
import { generated, month, monthly, normals, seasonalSales, session } from "../support/simulation.js";

function arma(length: number, seed: number, ar: number, ma: number, lag = 1): number[] {
  const errors = generated(length + lag, normals(seed));
  return generated(
    length,
    (earlier) => ar * (earlier.at(-1) ?? 0) + errors[earlier.length + lag] + ma * errors[earlier.length],
  );
}

function holt(length: number, seed: number, { alpha, beta, gamma }): number[] {
  const [noise, seasons] = [normals(seed), [6, -2, -5, 1]];
  let [level, slope] = [100, 0.5];
  return generated(length, ({ length: at }) => {
    const error = noise();
    const value = level + slope + seasons[at % 4] + error;
    [level, slope] = [level + slope + alpha * error, slope + beta * error];
    seasons[at % 4] += gamma * error;
    return value;
  });
}

function garch(length: number, seed: number): number[] {
  const noise = normals(seed);
  let [error, variance] = [0, 1];
  return generated(length, (earlier) => {
    variance = 0.1 + 0.15 * error ** 2 + 0.75 * variance;
    error = Math.sqrt(variance) * noise();
    return 2 + 0.3 * (earlier.at(-1) ?? 2.9) + error;
  });
}

async function expectParameters(series, model, expected: Record<string, number>, tolerance: number, options = {}) {
  const { status, parameters } = await series.fit("y", model, options).first();
  const wrong = Object.keys(expected).filter((name) => !(Math.abs(parameters.get(name) - expected[name]) < tolerance));
  expect([status, wrong.map((name) => `${name} is ${parameters.get(name)}`)]).toEqual(["ok", []]);
}

describe("known parameters are recovered", () => {
  test("by arima, with a fifth of the values missing", () => {
    const values = arma(2000, 1, 0.6, 0.3).map((value, at) => (at % 5 === 3 ? null : 50 + value));
    return expectParameters(monthly(values), m.arima([1, 0, 1]), { ar1: 0.6, ma1: 0.3 }, 0.11);
  });

  test("by a seasonal arima with a drift and a regressor", () => {
    const [changes, xs] = [arma(1500, 2, 0.4, -0.5, 12), generated(1500, normals(3))];
    const walk = generated(1500, (earlier) => (earlier.at(-1) ?? 0) + 0.25 + changes[earlier.length]);
    const series = session.fromRows(walk.map((value, at) => ({ time: month(at), x: xs[at], y: value + 3 * xs[at] })));
    const model = m.arima([1, 1, 0], { seasonal: [0, 0, 1], constant: true, xs: "x" });
    return expectParameters(series, model, { ar1: 0.4, sma1: -0.5, drift: 0.25, beta_x: 3 }, 0.1);
  });

  test("by ets", () => {
    const known = { alpha: 0.4, beta: 0.1, gamma: 0.2 };
    const model = m.ets({ trend: "additive", season: "additive" });
    return expectParameters(monthly(holt(2000, 4, known)), model, known, 0.07, { period: 4 });
  });

  test("by garch", () =>
    expectParameters(
      monthly(garch(4000, 5)),
      m.garch({ ar: 1 }),
      { ar1: 0.3, omega: 0.1, alpha: 0.15, beta: 0.75 },
      0.08,
    ));
});

test.each([
  ["arima", m.arima([1, 0, 1]), (seed) => arma(150, seed, 0.6, 0.3)],
  [
    "ets",
    m.ets({ trend: "additive", season: "additive" }),
    (seed) => holt(150, seed, { alpha: 0.4, beta: 0.1, gamma: 0.2 }),
  ],
  ["garch", m.garch({ ar: 1 }), (seed) => garch(200, seed)],
  ["naive", m.naive(), (seed) => arma(50, seed, 1, 0)],
])("the intervals of %s cover about as often as they say", async (_, model, simulate) => {
  const keys = monthly(...Array.from({ length: 100 }, (_, id) => simulate(7919 * (id + 1))));
  const rows = await keys.backtest("y", model, { horizon: 4, folds: 2, key: "id", period: 4 }).toArray();
  const share = (level: number): number =>
    rows.filter((row) => row[`lower${level}`] <= row.actual && row.actual <= row[`upper${level}`]).length / 800;
  expect(Math.abs(share(80) - 0.8)).toBeLessThan(0.08);
  expect(Math.abs(share(95) - 0.95)).toBeLessThan(0.045);
});

// For these seeds a climb from 0 steps over the peak, onto the unit circle.
test.each([468, 496])("autoArima does no worse than one of its first orders, with the seed %i", async (seed) => {
  const changes = arma(24, 7919 * seed, 0, -0.6);
  const walk = monthly(generated(24, (earlier) => (earlier.at(-1) ?? 0) + 0.5 + changes[earlier.length]));
  const models = [m.autoArima({ d: 1 }), m.arima([0, 1, 1], { constant: true })];
  const [found, known] = await walk.fit("y", models, { period: 1 }).toArray();
  expect(found.correctedAkaikeIC).toBeLessThan(known.correctedAkaikeIC + 0.01);
});

test("a change of units changes nothing else", async () => {
  const units = [1, 1e-120, 3e120];
  const series = monthly(
    ...units.map((unit) => seasonalSales(48, 6).map((value, at) => (at === 20 ? null : value * unit))),
  );
  const models = [m.drift(), m.theta(), m.autoEts(), m.autoArima(), m.arima([1, 1, 1]), m.garch({ ar: 1 })];
  const forecasts = await series.forecast("y", models, { horizon: 3, key: "id" }).toArray();
  const tests = await series.summarize([s.adf("y"), s.kpss("y"), s.ljungBox("y", 3)], { key: "id" }).toArray();
  const [plain, ...scaled] = units.map((unit, id) => [
    forecasts
      .filter((row) => row.id === id)
      .map(({ status, forecast, sigma }) => [status, forecast / unit, sigma / unit]),
    { ...tests[id], id: 0 },
  ]);
  expect(new Set(forecasts.map(({ status }) => status))).toEqual(new Set(["ok"]));
  expectClose(scaled, [plain, plain], 1e-3);
});

test("a level of a billion costs no digits of the noise", async () => {
  const noise = arma(80, 7, 0.5, 0.2);
  const models = [m.theta(), m.ets({ trend: "damped" }), m.arima([1, 0, 1]), m.arima([1, 1, 0]).as("walk"), m.garch()];
  const rows = await monthly(
    noise,
    noise.map((value) => value + 1e9),
  )
    .forecast("y", models, { horizon: 1, key: "id" })
    .toArray();
  const [low, high] = [0, 1].map((id) =>
    rows.filter((row) => row.id === id).flatMap((row) => [row.forecast - 1e9 * id, row.sigma]),
  );
  expect(Math.max(...low.map((value, at) => Math.abs(value - high[at])))).toBeLessThan(1e-3);
});

test.each([
  m.ets({ trend: "damped", season: "multiplicative" }),
  m.arima([1, 1, 1], { seasonal: [0, 1, 1] }),
  m.garch({ ar: 2 }),
])("the parameters that fit reports give its likelihood again", async (model) => {
  const series = monthly(seasonalSales(60, 8).with(5, NaN).with(30, NaN));
  const found = await series.fit("y", model).first();
  const { name, args } = model.spec;
  const options = { ...args, parameters: Object.fromEntries(found.parameters) };
  const again = await series.fit("y", name === "arima" ? m.arima(args.order, options) : m[name](options)).first();
  expect(again.logLikelihood).toBeCloseTo(found.logLikelihood, 6);
});
