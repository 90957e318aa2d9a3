// The stepwise search of Hyndman and Khandakar, "Automatic time series forecasting" (2008), section 3.2. They go on only
// from the best of the first orders. Going on from each costs two to three times as much, and finds a lower AICc.
import { ArimaLikelihood, type ArimaSample, WHITE_NOISE } from "../fitting/arima-likelihood.js";
import { awayFromCircle } from "../fitting/arima-peaks.js";
import { type ArmaOrders, coefficientCount, hasArmaRootsBeyond } from "../fitting/arma.js";
import { filled } from "../fitting/samples.js";
import { highest, type Peak, Search } from "../fitting/search.js";
import { type ArimaForm, obstacle, parameterCount } from "./arima.js";
import { correctedAkaikeIC, type History } from "./model.js";

const MOST_ORDERS: ArmaOrders = { p: 5, q: 5, P: 2, Q: 2 };
const ORDER_NAMES = ["p", "q", "P", "Q"] as const;
const LEAST_ROOT = 1.01;
const MOST_CANDIDATES = 150;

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

/** Its score is Infinity where it has no peak that is allowed. */
function fitCandidate(whole: History, sample: ArimaSample, form: ArimaForm, neighbour: Candidate): Candidate {
  const likelihood = new ArimaLikelihood(sample, form);
  const search = new Search(likelihood);
  const origin = filled(coefficientCount(form), 0);
  const { point } = search.from([carriedOver(neighbour, form), origin]);
  // A long step may have passed the peak, and ended on the unit circle.
  if (point.some((partial) => Math.abs(partial) > 1 / LEAST_ROOT)) search.from([awayFromCircle(point)]);
  const peak = highestAllowed(search, likelihood, form, whole.period);
  if (!peak) return { form, point: origin, score: Infinity };
  // Values that stand in for missing ones are no evidence.
  const n = sample.count - (whole.values.length - whole.samples);
  const logLikelihood = -n * (peak.cost / sample.count + Math.log(sample.unit));
  const score = correctedAkaikeIC({ logLikelihood, k: parameterCount(form) + 1, n, sigma: NaN });
  return { form, point: peak.point, score };
}

/** `plain` has the differences and no orders. `samples` are by whether there is a constant. */
export function searchOrders(whole: History, plain: ArimaForm, samples: ReadonlyMap<boolean, ArimaSample>): Candidate {
  const most = whole.period > 1 ? MOST_ORDERS : { ...MOST_ORDERS, P: 0, Q: 0 };
  const none: Candidate = { form: plain, point: new Float64Array(), score: Infinity };
  const fitted = new Map<string, Candidate>();

  function candidate(form: ArimaForm, neighbour = none): Candidate {
    const sample = samples.get(form.constant);
    const isWithin = ORDER_NAMES.every((name) => form[name] >= 0 && form[name] <= most[name]);
    if (!sample || !isWithin || obstacle(whole, form)) return none;
    const id = [form.constant, ...ORDER_NAMES.map((name) => form[name])].join();
    if (!fitted.has(id) && fitted.size < MOST_CANDIDATES) fitted.set(id, fitCandidate(whole, sample, form, neighbour));
    return fitted.get(id) ?? none;
  }

  /** Moves to the first neighbour that is better, until none is. */
  function descend(from: Candidate): Candidate {
    const better = neighboursOf(from.form).find((form) => candidate(form, from).score < from.score);
    return better ? descend(candidate(better)) : from;
  }

  const firsts = FIRST_ORDERS.map(({ p, q, P, Q }) =>
    candidate({ ...plain, p, q, P: Math.min(P, most.P), Q: Math.min(Q, most.Q) }),
  );
  return [...firsts, candidate({ ...plain, constant: false })]
    .filter(({ score }) => score < Infinity)
    .sort((a, b) => a.score - b.score)
    .map(descend)
    .reduce((best, end) => (end.score < best.score ? end : best), none);
}
