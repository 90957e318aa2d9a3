import { Model, toModelSpecs } from "./model.js";
import { optionsObject } from "./options.js";
import type {
  ArimaArguments,
  AutoArimaArguments,
  AutoEtsArguments,
  EtsArguments,
  GarchArguments,
} from "./parameter-types.js";
import type { OneOrMany } from "./row-types.js";

type Orders = readonly [autoregressive: number, differences: number, movingAverage: number];

export interface ArimaOptions<X extends string = string> extends Omit<ArimaArguments, "order"> {
  readonly seasonal?: Orders;
  readonly xs?: OneOrMany<X>;
}

export interface AutoArimaOptions<X extends string = string> extends AutoArimaArguments {
  readonly xs?: OneOrMany<X>;
}

function make<Reads extends string>(name: string, options: unknown, positional = {}): Model<Reads> {
  return new Model({ name, args: { ...optionsObject(options, name), ...positional } });
}

/** Repeats the last value. */
export function naive(options?: Record<string, never>): Model<never> {
  return make("naive", options);
}

/** Repeats the last period. */
export function seasonalNaive(options?: Record<string, never>): Model<never> {
  return make("seasonalNaive", options);
}

/** Goes on from the last value by the mean change. */
export function drift(options?: Record<string, never>): Model<never> {
  return make("drift", options);
}

/** Simple smoothing with half the series' slope, after taking out a season if there is one. */
export function theta(options?: Record<string, never>): Model<never> {
  return make("theta", options);
}

/** Exponential smoothing, by maximum likelihood. With a trend and a season it is Holt-Winters. */
export function ets(options?: EtsArguments): Model<never> {
  return make("ets", options);
}

/** The `ets` with the least AICc, among the forms that the data allow. */
export function autoEts(options?: AutoEtsArguments): Model<never> {
  return make("autoEts", options);
}

/** A regression with seasonal ARIMA errors, by exact maximum likelihood. */
export function arima<const X extends string = never>(order: Orders, options?: ArimaOptions<X>): Model<NoInfer<X>> {
  return make("arima", options, { order });
}

/** The `arima` that a stepwise search by AICc finds, after tests have chosen the differences. */
export function autoArima<const X extends string = never>(options?: AutoArimaOptions<X>): Model<NoInfer<X>> {
  return make("autoArima", options);
}

/** GARCH(1,1) with Gaussian errors, about an autoregressive mean. Its `sigma` is the volatility. */
export function garch(options?: GarchArguments): Model<never> {
  return make("garch", options);
}

/** The mean of several models' forecasts, and of their sigmas. It fails if one of them does. */
export function average<Reads extends string = never>(models: readonly Model<Reads>[]): Model<NoInfer<Reads>> {
  return make("average", undefined, { models: toModelSpecs(models) });
}
