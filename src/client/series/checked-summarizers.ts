// The summarizers as users get them: each also warns of an argument too many.
import { type Callable, surplusOf } from "./ignored.js";
import { Summarizer } from "./summarizer.js";
import * as plain from "./summarizers.js";

/** An options object that a summarizer does not take most likely means one of these. */
const METHODS = ["prefix", "where", "as", "minCount"];

/** The warning travels with the summarizer, and the engine tells it. */
function checked(name: string, subject: Callable): Callable {
  return new Proxy(subject, {
    apply(target, self, args: unknown[]): unknown {
      const result = target.apply(self, args) as Summarizer;
      const [ignored] = surplusOf(name, target, args, METHODS);
      return ignored === undefined ? result : new Summarizer({ ...result.spec, ignored });
    },
  });
}

for (const name of METHODS) {
  const method = Reflect.get(Summarizer.prototype, name) as Callable;
  Object.defineProperty(Summarizer.prototype, name, { value: checked(name, method) });
}

const all = Object.entries(plain).map(([name, subject]) => [name, checked(name, subject as Callable)]);

export * from "./summarizers.js";
export const {
  count,
  sum,
  mean,
  min,
  max,
  variance,
  stddev,
  product,
  geometricMean,
  skewness,
  kurtosis,
  median,
  first,
  last,
  twap,
  ohlc,
  vwap,
  nthMoment,
  nthCentralMoment,
  quantile,
  approxQuantile,
  countDistinct,
  beta,
  maxDrawdown,
  zScore,
  dotProduct,
  covariance,
  correlation,
  weightedMeanTest,
  weightedCovariance,
  weightedCorrelation,
  ewma,
  emaHalfLife,
  exponentialSmoothing,
  ols,
  defineSummarizer,
  overColumns,
  acf,
  pacf,
  adf,
  kpss,
  ljungBox,
  durbinWatson,
  breuschGodfrey,
  breuschPagan,
  accuracy,
} = Object.fromEntries(all) as typeof plain;
