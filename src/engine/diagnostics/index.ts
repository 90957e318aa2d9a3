import type { AggregateDefinition } from "../aggregation/aggregate.js";
import { accuracy } from "./accuracy.js";
import { adf } from "./adf.js";
import { acf, durbinWatson, ljungBox, pacf } from "./autocorrelation.js";
import { breuschGodfrey, breuschPagan } from "./breusch.js";
import { kpss } from "./kpss.js";

/** The summarizers that test a series, or judge its forecasts. */
export const DIAGNOSTICS: readonly AggregateDefinition[] = [
  acf,
  pacf,
  adf,
  kpss,
  ljungBox,
  durbinWatson,
  breuschGodfrey,
  breuschPagan,
  accuracy,
];
