// The summarizers that test a series, or judge its forecasts. The tests skip missing rows, and ignore the times.
/* eslint-disable prefer-rest-params -- A rest parameter would be declared, and the compiler would pass a surplus. */
import { make } from "./make-summarizer.js";
import type { AdfArguments, BreuschGodfreyArguments, KpssArguments, LjungBoxArguments } from "./parameter-types.js";
import type { OneOrMany } from "./row-types.js";
import type { Summarizer } from "./summarizer.js";

type Test<Name extends string, More extends string = never> = Record<Name | `${Name}PValue` | More, number | null>;

type ByLag<Name extends string> = Record<Name, (number | null)[] | null>;

/** The autocorrelations from lag 0 on, as the array `<column>_acf`. */
export function acf<const X extends string>(column: X, lags: number): Summarizer<ByLag<`${X}_acf`>, X> {
  return make(arguments, "acf", { column, lags });
}

/** The partial autocorrelations from lag 0 on, as the array `<column>_pacf`. */
export function pacf<const X extends string>(column: X, lags: number): Summarizer<ByLag<`${X}_pacf`>, X> {
  return make(arguments, "pacf", { column, lags });
}

/**
 * The augmented Dickey-Fuller test, as `<column>_adf`, `<column>_adfPValue` and `<column>_adfLags`. A small p says that
 * the series has no unit root.
 */
export function adf<const X extends string>(
  column: X,
  options?: Omit<AdfArguments, "column">,
): Summarizer<Test<`${X}_adf`, `${X}_adfLags`>, X> {
  return make(arguments, "adf", { column }, options);
}

/**
 * The KPSS test, as `<column>_kpss`, `<column>_kpssPValue` and `<column>_kpssLags`. A small p says that the series is
 * not stationary. The p stays within 0.01 and 0.1.
 */
export function kpss<const X extends string>(
  column: X,
  options?: Omit<KpssArguments, "column">,
): Summarizer<Test<`${X}_kpss`, `${X}_kpssLags`>, X> {
  return make(arguments, "kpss", { column }, options);
}

/**
 * Tests for autocorrelation, as `<column>_ljungBox` and `<column>_ljungBoxPValue`. A small p says that there is some.
 */
export function ljungBox<const X extends string>(
  column: X,
  lags: number,
  options?: Pick<LjungBoxArguments, "ddof">,
): Summarizer<Test<`${X}_ljungBox`>, X> {
  return make(arguments, "ljungBox", { column, lags }, options);
}

/**
 * The Durbin-Watson statistic of residuals, as `<column>_durbinWatson`. It is near 2 where they are not autocorrelated.
 */
export function durbinWatson<const X extends string>(
  column: X,
): Summarizer<Record<`${X}_durbinWatson`, number | null>, X> {
  return make(arguments, "durbinWatson", { column });
}

/**
 * Tests a regression's residuals for autocorrelation, as `<y>_breuschGodfrey` and `<y>_breuschGodfreyPValue`. A small p
 * says that there is some.
 */
export function breuschGodfrey<const Y extends string, const X extends string = never>(
  y: Y,
  xs: OneOrMany<X>,
  options?: Pick<BreuschGodfreyArguments, "lags">,
): Summarizer<Test<`${Y}_breuschGodfrey`>, Y | X> {
  return make(arguments, "breuschGodfrey", { y, xs }, options);
}

/**
 * Tests whether the variance of a regression's residuals depends on its regressors, as `<y>_breuschPagan` and
 * `<y>_breuschPaganPValue`. A small p says that it does.
 */
export function breuschPagan<const Y extends string, const X extends string>(
  y: Y,
  xs: OneOrMany<X>,
): Summarizer<Test<`${Y}_breuschPagan`>, Y | X> {
  return make(arguments, "breuschPagan", { y, xs });
}

/** `mae`, `rmse`, `smape` and `mase`, from the columns `actual`, `forecast` and `scale` of a `backtest`. */
export function accuracy(): Summarizer<
  Record<"mae" | "rmse" | "smape" | "mase", number | null>,
  "actual" | "forecast" | "scale"
> {
  return make(arguments, "accuracy", {});
}
