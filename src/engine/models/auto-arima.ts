// Hyndman and Khandakar, "Automatic time series forecasting" (2008), section 3. The seasonal difference goes by the
// strength of the season: Wang, Smith and Hyndman, "Characteristic-based clustering for time series data" (2006).
import { kpssStatistic } from "../diagnostics/kpss.js";
import { WHITE_NOISE } from "../fitting/arima-likelihood.js";
import { regress } from "../fitting/least-squares.js";
import {
  areNegligible,
  centered,
  differenced,
  filled,
  interpolated,
  minus,
  normalized,
  rootMeanSquare,
} from "../fitting/samples.js";
import { SEASONAL_WINDOW, stl } from "../fitting/stl.js";
import * as p from "../parameters/parameters.js";
import { searchOrders } from "./arima-orders.js";
import { COLLINEAR, estimateArima, obstacle, REGRESSORS, sampleOf } from "./arima.js";
import { defineModel, type Failure, type Fit, type History } from "./model.js";

const STRONG_SEASON = 0.64;
/** The 5% point of KPSS. */
const NOT_STATIONARY = 0.463;
const MOST_DIFFERENCES = 2;

interface Given {
  readonly d: number | undefined;
  readonly D: number | undefined;
  readonly xs: readonly string[];
}

/** The search compares its candidates on this, since the filter of a series with no gaps is much the faster. */
function withoutGaps(history: History): History {
  const { values } = history;
  const regressor = (name: string): Float64Array => {
    const own = history.regressor(name);
    return interpolated(values.map((value, at) => (Number.isNaN(value) ? NaN : own[at]!)));
  };
  return { ...history, values: interpolated(values), regressor };
}

function hasStrongSeason(values: Float64Array, period: number): boolean {
  if (period === 1 || values.length <= 2 * period) return false;
  const { trend, seasonal } = stl(values, period, { seasonalWindow: SEASONAL_WINDOW, robust: false });
  const detrended = centered(minus(values, trend));
  if (areNegligible(detrended, values)) return false;
  return 1 - (rootMeanSquare(centered(minus(detrended, seasonal))) / rootMeanSquare(detrended)) ** 2 > STRONG_SEASON;
}

function chooseDifferences(whole: History, given: Given): { d: number; D: number } {
  const { values, period, samples } = whole;
  const scaled = normalized(values);
  const regressors = given.xs.map((name) => normalized(whole.regressor(name)));
  let rest = regressors.length > 0 ? regress(scaled, [filled(values.length, 1), ...regressors]).residuals : scaled;
  const varies = (): boolean => rest.length > 1 && !areNegligible(centered(rest), scaled);

  const D = given.D ?? Number(samples > 2 * period && varies() && hasStrongSeason(rest, period));
  if (given.d !== undefined) return { d: given.d, D };
  for (let taken = 0; taken < D; taken++) rest = differenced(rest, period);
  let d = 0;
  for (; d < MOST_DIFFERENCES && varies(); d++) {
    if (!(kpssStatistic(rest, "constant", Math.floor((3 * Math.sqrt(rest.length)) / 13)) > NOT_STATIONARY)) break;
    rest = differenced(rest);
  }
  return { d, D };
}

function fitBest(history: History, given: Given): Fit | Failure {
  const whole = withoutGaps(history);
  const { d, D } = chooseDifferences(whole, given);
  const bare = { ...WHITE_NOISE, d, D, xs: given.xs, constant: false };
  // A series too short for its mean would be forecast as 0.
  const failure = obstacle(history, { ...bare, constant: d + D === 0 });
  if (failure) return failure;

  const forms = [bare, ...(d + D <= 1 ? [{ ...bare, constant: true }] : [])].filter((form) => !obstacle(history, form));
  const samples = new Map(forms.map((form) => [form.constant, sampleOf(whole, form)]));
  for (const [constant, { isCollinear }] of samples) if (isCollinear) samples.delete(constant);
  if (samples.size === 0) return COLLINEAR;

  const perfect = forms.find(({ constant }) => samples.get(constant)?.isExplained);
  const { form, point } = perfect
    ? { form: perfect, point: new Float64Array() }
    : searchOrders(whole, { ...bare, constant: samples.has(true) }, samples);
  return estimateArima(history, form, (search) => search.from([point]));
}

export const autoArima = defineModel(
  {
    name: "autoArima",
    description: "The `arima` that a stepwise search by AICc finds, after tests have chosen the differences.",
    parameters: {
      d: p.optional(p.wholeNumber(0, 5), "The number of differences. By default KPSS tests choose it, up to 2."),
      D: p.optional(
        p.wholeNumber(0, 5),
        "The number of seasonal differences. By default 1 if the season is strong, else 0.",
      ),
      xs: REGRESSORS,
    },
  },
  (given) => ({ cost: 1500, regressors: given.xs, fit: (history) => fitBest(history, given) }),
);
