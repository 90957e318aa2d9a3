// Only compiled: the row types of the operators that take models.
import { models as m, type Series, summarizers as s } from "sparkflint";

declare const sales: Series<{ time: bigint; store: string; units: number; price: number }>;

export async function rowsFollowTheOptions(): Promise<unknown[]> {
  const models = [m.theta(), m.arima([0, 1, 1], { xs: "price" }), m.average([m.naive(), m.drift()])];
  const row = (await sales.forecast("units", models, { horizon: 1, key: "store", level: [50] }).first())!;
  const known: [string, number | null] = [row.store, row.lower50];
  const scores = (await sales
    .backtest("units", m.autoEts(), { horizon: 1 })
    .summarize(s.accuracy(), { key: "model" })
    .first())!;
  const fitted = (await sales.addFitted("units", m.garch()).first())!;
  // @ts-expect-error -- Only the levels that were asked for have bounds.
  return [known, scores.mase, fitted.units_residual, row.lower80];
}

// @ts-expect-error -- There is no such regressor.
sales.fit("units", m.autoArima({ xs: "cost" }));
// @ts-expect-error -- A forecast needs its horizon.
sales.forecast("units", m.theta(), {});
