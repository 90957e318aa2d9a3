// The summarizers that test a series, or judge its forecasts. The tests skip missing rows, and ignore the times.
import { make } from "./make-summarizer.js";
import type { AdfArguments, BreuschGodfreyArguments, KpssArguments, LjungBoxArguments } from "./parameter-types.js";
import type { OneOrMany } from "./row-types.js";
import type { Summarizer } from "./summarizer.js";

type Test<Name extends string, More extends string = never> = Record<Name | `${Name}PValue` | More, number | null>;

type ByLag<Name extends string> = Record<Name, (number | null)[] | null>;

/** The autocorrelations at the lags from 0 to `lags`. */
export function acf<const X extends string>(column: X, lags: number): Summarizer<ByLag<`${X}_acf`>, X> {
  return make("acf", { column, lags });
}

/** The partial autocorrelations at the lags from 0 to `lags`. */
export function pacf<const X extends string>(column: X, lags: number): Summarizer<ByLag<`${X}_pacf`>, X> {
  return make("pacf", { column, lags });
}

/** The augmented Dickey-Fuller test. A small p says that there is no unit root. */
export function adf<const X extends string>(
  column: X,
  options?: Omit<AdfArguments, "column">,
): Summarizer<Test<`${X}_adf`, `${X}_adfLags`>, X> {
  return make("adf", { column }, options);
}

/** The KPSS test. A small p says that the series is not stationary. */
export function kpss<const X extends string>(
  column: X,
  options?: Omit<KpssArguments, "column">,
): Summarizer<Test<`${X}_kpss`, `${X}_kpssLags`>, X> {
  return make("kpss", { column }, options);
}

/** A small p says that there is autocorrelation within `lags`. */
export function ljungBox<const X extends string>(
  column: X,
  lags: number,
  options?: Pick<LjungBoxArguments, "ddof">,
): Summarizer<Test<`${X}_ljungBox`>, X> {
  return make("ljungBox", { column, lags }, options);
}

/** Near 2 for residuals that are not autocorrelated. */
export function durbinWatson<const X extends string>(
  column: X,
): Summarizer<Record<`${X}_durbinWatson`, number | null>, X> {
  return make("durbinWatson", { column });
}

/** A small p says that the residuals of `y` on `xs` are autocorrelated. */
export function breuschGodfrey<const Y extends string, const X extends string = never>(
  y: Y,
  xs: OneOrMany<X>,
  options?: Pick<BreuschGodfreyArguments, "lags">,
): Summarizer<Test<`${Y}_breuschGodfrey`>, Y | X> {
  return make("breuschGodfrey", { y, xs }, options);
}

/** A small p says that the variance of the residuals of `y` on `xs` depends on `xs`. */
export function breuschPagan<const Y extends string, const X extends string>(
  y: Y,
  xs: OneOrMany<X>,
): Summarizer<Test<`${Y}_breuschPagan`>, Y | X> {
  return make("breuschPagan", { y, xs });
}

/** Scores the rows of a `backtest`. */
export function accuracy(): Summarizer<
  Record<"mae" | "rmse" | "smape" | "mase", number | null>,
  "actual" | "forecast" | "scale"
> {
  return make("accuracy", {});
}
