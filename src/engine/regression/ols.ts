import { buildColumn } from "../values/build-column.js";
import { type Column, fixedColumn, listColumn } from "../columns/column.js";
import { doubleColumn, longColumn } from "../columns/numbers.js";
import { takeColumn } from "../columns/take.js";
import * as p from "../parameters/parameters.js";
import { numericPart, type PivotValues } from "../aggregation/numeric-input.js";
import { Head } from "../aggregation/numeric-states.js";
import { defineAggregate, type MergingPart, type States } from "../aggregation/aggregate.js";
import { parseFields } from "../types/ddl.js";
import type { Schema } from "../types/schema.js";
import { FactorStates } from "./factor.js";
import { Fit } from "./fit.js";

export const MODEL = {
  y: p.required(p.columnName, "The column to explain."),
  xs: p.required(p.columnNames, "The regressors."),
  weight: p.optional(p.columnName, "A column of weights, which must not be negative."),
};

const PARAMETERS = {
  ...MODEL,
  intercept: p.withDefault(
    p.flag,
    true,
    "Whether to fit an intercept. Without one, the result's is 0, and its error and t are null.",
  ),
  ignoreConstants: p.withDefault(
    p.flag,
    false,
    "Leaves constant regressors out. Their beta and error are 0, and their t is null.",
  ),
  constantErrorBound: p.withDefault(
    p.numberIn(0, Number.MAX_VALUE),
    1e-12,
    "A regressor is constant if its squared deviations sum to less than this.",
  ),
};

const FIELDS =
  parseFields(`samples long, beta array<double>, intercept double, hasIntercept boolean, stdErr_intercept double,
  stdErr_beta array<double>, rSquared double, r double, tStat_intercept double, tStat_beta array<double>, logLikelihood double,
  akaikeIC double, bayesIC double, cond double, const_columns array<string>`);

/** The scalar results, each a column of `output`. */
const enum Result {
  SAMPLES,
  INTERCEPT,
  INTERCEPT_ERROR,
  R_SQUARED,
  LIKELIHOOD,
  AKAIKE,
  BAYES,
  CONDITION,
  COUNT,
}

class OlsStates extends FactorStates {
  private readonly slopes: Float64Array;
  private readonly slopeErrors: Float64Array;
  private readonly isConstant: Uint8Array;
  /** A fit for each set of constant regressors that has been left out. */
  private readonly fits = new Map<string, Fit>();

  constructor(
    values: readonly PivotValues[],
    weights: Float64Array | undefined,
    outputs: number,
    private readonly options: p.Parsed<typeof PARAMETERS>,
  ) {
    super(values, weights, outputs, Result.COUNT);
    this.slopes = new Float64Array(outputs * options.xs.length).fill(NaN);
    this.slopeErrors = this.slopes.slice();
    this.isConstant = new Uint8Array(this.slopes.length);
  }

  emit(slot: number, row: number): void {
    const { state, layout, options, output, outputs, isConstant } = this;
    const at = slot * this.size;
    const width = options.xs.length;
    const count = state[at + Head.COUNT]!;
    output[Result.SAMPLES * outputs + row] = count;
    for (let x = 0; x < width; x++)
      isConstant[row * width + x] = Number(
        count > 0 && state[at + layout.squares + x + 1]! < options.constantErrorBound,
      );
    const ignored = options.ignoreConstants ? isConstant.subarray(row * width, (row + 1) * width) : undefined;
    const fit = this.fitWithout(ignored);
    if (!fit.solve(state, at)) return;

    let coefficient = options.intercept ? 1 : 0;
    for (let x = 0; x < width; x++) {
      const isFitted = !ignored?.[x];
      this.slopes[row * width + x] = isFitted ? fit.coefficients[coefficient]! : 0;
      this.slopeErrors[row * width + x] = isFitted ? fit.standardError(coefficient) : 0;
      if (isFitted) coefficient++;
    }
    output[Result.INTERCEPT * outputs + row] = options.intercept ? fit.coefficients[0]! : 0;
    output[Result.INTERCEPT_ERROR * outputs + row] = options.intercept ? fit.standardError(0) : NaN;
    output[Result.R_SQUARED * outputs + row] = fit.rSquared;
    output[Result.LIKELIHOOD * outputs + row] = fit.logLikelihood;
    output[Result.AKAIKE * outputs + row] = -2 * fit.logLikelihood + 2 * fit.k;
    output[Result.BAYES * outputs + row] = -2 * fit.logLikelihood + fit.k * Math.log(count);
    output[Result.CONDITION * outputs + row] = fit.condition();
  }

  private fitWithout(ignored: Uint8Array | undefined): Fit {
    const name = ignored?.join("") ?? "";
    if (!this.fits.has(name)) {
      const regressors = this.options.xs.flatMap((_, x) => (ignored?.[x] ? [] : [x + 1]));
      this.fits.set(name, new Fit(this.layout, regressors, this.options.intercept));
    }
    return this.fits.get(name)!;
  }

  override results(): Column[] {
    const { outputs, options, slopes, slopeErrors } = this;
    const scalar = (index: number): Float64Array => this.output.subarray(index * outputs, (index + 1) * outputs);
    const offsets = new Int32Array(outputs + 1).map((_, row) => row * options.xs.length);
    const lists = (values: Float64Array): Column => listColumn(offsets, doubleColumn(values));
    const ratios = (values: Float64Array, errors: Float64Array): Float64Array =>
      values.map((value, at) => value / errors[at]!);
    return [
      longColumn(scalar(Result.SAMPLES)),
      lists(slopes),
      doubleColumn(scalar(Result.INTERCEPT)),
      fixedColumn(new Uint8Array(outputs).fill(Number(options.intercept))),
      doubleColumn(scalar(Result.INTERCEPT_ERROR)),
      lists(slopeErrors),
      doubleColumn(scalar(Result.R_SQUARED)),
      doubleColumn(scalar(Result.R_SQUARED).map(Math.sqrt)),
      doubleColumn(ratios(scalar(Result.INTERCEPT), scalar(Result.INTERCEPT_ERROR))),
      lists(ratios(slopes, slopeErrors)),
      ...[Result.LIKELIHOOD, Result.AKAIKE, Result.BAYES, Result.CONDITION].map((index) => doubleColumn(scalar(index))),
      this.constantNames(),
    ];
  }

  private constantNames(): Column {
    const { xs } = this.options;
    const offsets = new Int32Array(this.outputs + 1);
    const names: number[] = [];
    for (let row = 0; row < this.outputs; row++) {
      for (let x = 0; x < xs.length; x++) if (this.isConstant[row * xs.length + x]) names.push(x);
      offsets[row + 1] = names.length;
    }
    return listColumn(offsets, takeColumn(buildColumn(xs, "string", "A name"), Int32Array.from(names)));
  }
}

/** A part that gets the regressors and then y, and the weights apart. */
export function modelPart(
  input: Schema,
  { y, xs, weight }: p.Parsed<typeof MODEL>,
  open: (values: PivotValues[], weights: Float64Array | undefined, outputs: number) => States,
): MergingPart {
  const names = [...xs, y, ...(weight === undefined ? [] : [weight])];
  return numericPart(input, names, "ols", (values, outputs) =>
    open(
      values.slice(0, xs.length + 1).map((column) => column.pivots()),
      values[xs.length + 1]?.doubles(),
      outputs,
    ),
  );
}

export const ols = defineAggregate(
  {
    name: "ols",
    description:
      "A least squares regression, in fifteen columns: the coefficients, their errors and t statistics, and " +
      "measures of the fit.",
    parameters: PARAMETERS,
  },
  (args, input) => {
    if (args.xs.length === 0 && !args.intercept)
      throw p.invalid("ols has nothing to fit. Give it a regressor or an intercept.");
    return {
      fields: FIELDS,
      parts: [modelPart(input, args, (values, weights, outputs) => new OlsStates(values, weights, outputs, args))],
    };
  },
);
