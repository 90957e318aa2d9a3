// Hyndman and Khandakar, "Automatic time series forecasting" (2008), section 3. The seasonal difference goes by the
// strength of the season: Wang, Smith and Hyndman, "Characteristic-based clustering for time series data" (2006).
import { kpssStatistic } from "../diagnostics/kpss.js";
import { ArimaLikelihood, type ArimaSample, WHITE_NOISE } from "../fitting/arima-likelihood.js";
import { awayFromCircle } from "../fitting/arima-peaks.js";
import { type ArmaOrders, coefficientCount, hasArmaRootsBeyond } from "../fitting/arma.js";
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
import { highest, type Peak, Search } from "../fitting/search.js";
import { SEASONAL_WINDOW, stl } from "../fitting/stl.js";
import * as p from "../parameters/parameters.js";
import { type ArimaForm, COLLINEAR, estimateArima, obstacle, parameterCount, REGRESSORS, sampleOf } from "./arima.js";
import { correctedAkaikeIC, defineModel, type Failure, type Fit, type History } from "./model.js";

const STRONG_SEASON = 0.64;
/** The 5% point of KPSS. */
const NOT_STATIONARY = 0.463;
const MOST_DIFFERENCES = 2;
const MOST_ORDERS: ArmaOrders = { p: 5, q: 5, P: 2, Q: 2 };
const ORDER_NAMES = ["p", "q", "P", "Q"] as const;
const LEAST_ROOT = 1.01;
const MOST_CANDIDATES = 100;

const FIRST_ORDERS: readonly ArmaOrders[] = [
  { p: 2, q: 2, P: 1, Q: 1 },
  WHITE_NOISE,
  { p: 1, q: 0, P: 1, Q: 0 },
  { p: 0, q: 1, P: 0, Q: 1 },
];
/** Changes to an autoregressive order and its moving average's. */
const MOVES = [
  [-1, 0],
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, -1],
  [-1, 1],
  [1, -1],
  [1, 1],
] as const;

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

interface Candidate {
  readonly form: ArimaForm;
  readonly point: Float64Array;
  /** The AICc, less a constant. */
  readonly score: number;
}

/** Of the peaks whose roots keep clear of the unit circle. */
function highestAllowed(
  { peaks }: Search,
  likelihood: ArimaLikelihood,
  form: ArimaForm,
  period: number,
): Peak | undefined {
  const allowed = peaks.filter(
    ({ point, cost }) =>
      Number.isFinite(cost) &&
      hasArmaRootsBeyond(likelihood.coefficientsAt(point), form, period, [LEAST_ROOT, LEAST_ROOT]),
  );
  return allowed.length > 0 ? highest(allowed) : undefined;
}

/** A candidate's point under other orders. A further partial autocorrelation of 0 leaves the process as it is. */
function carriedOver({ form, point }: Candidate, orders: ArmaOrders): Float64Array {
  let from = 0;
  const parts = ORDER_NAMES.flatMap((name) => {
    const own = point.subarray(from, (from += form[name]));
    return Array.from({ length: orders[name] }, (_, at) => own[at] ?? 0);
  });
  return awayFromCircle(Float64Array.from(parts));
}

function neighboursOf(form: ArimaForm): ArimaForm[] {
  return [
    ...MOVES.map(([ar, ma]) => ({ ...form, P: form.P + ar, Q: form.Q + ma })),
    ...MOVES.map(([ar, ma]) => ({ ...form, p: form.p + ar, q: form.q + ma })),
    { ...form, constant: !form.constant },
  ];
}

/** Moves to the first neighbour that is better, until none is. `samples` are by whether there is a constant. */
function searchStepwise(whole: History, plain: ArimaForm, samples: ReadonlyMap<boolean, ArimaSample>): Candidate {
  const { period } = whole;
  const most = period > 1 ? MOST_ORDERS : { ...MOST_ORDERS, P: 0, Q: 0 };
  const tried = new Set<string>();
  let best: Candidate = { form: plain, point: new Float64Array(), score: Infinity };

  const improves = (form: ArimaForm): boolean => {
    const sample = samples.get(form.constant);
    const id = [form.constant, ...ORDER_NAMES.map((name) => form[name])].join();
    const isWithin = ORDER_NAMES.every((name) => form[name] >= 0 && form[name] <= most[name]);
    if (!sample || !isWithin || tried.has(id) || tried.size >= MOST_CANDIDATES || obstacle(whole, form)) return false;
    tried.add(id);
    const likelihood = new ArimaLikelihood(sample, form);
    const search = new Search(likelihood);
    search.from([carriedOver(best, form), filled(coefficientCount(form), 0)]);
    const peak = highestAllowed(search, likelihood, form, period);
    if (!peak) return false;
    // Values that stand in for missing ones are no evidence.
    const n = sample.count - (whole.values.length - whole.samples);
    const logLikelihood = -n * (peak.cost / sample.count + Math.log(sample.unit));
    const score = correctedAkaikeIC({ logLikelihood, k: parameterCount(form) + 1, n, sigma: NaN });
    if (!(score < best.score)) return false;
    best = { form, point: peak.point, score };
    return true;
  };

  for (const { p, q, P, Q } of FIRST_ORDERS)
    improves({ ...plain, p, q, P: Math.min(P, most.P), Q: Math.min(Q, most.Q) });
  improves({ ...plain, constant: false });
  while (neighboursOf(best.form).some(improves));
  return best;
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
    : searchStepwise(whole, { ...bare, constant: samples.has(true) }, samples);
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
  (given) => ({ cost: 300, regressors: given.xs, fit: (history) => fitBest(history, given) }),
);
