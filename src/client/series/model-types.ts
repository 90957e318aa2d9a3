// The options and the rows of the operators that take models.
import type { Model } from "./model.js";
import type { BacktestArguments, DecomposeArguments, FitArguments, ForecastArguments } from "./parameter-types.js";
import type { OneOrMany } from "./row-types.js";

type Positional = "column" | "models";

/** The options of `fit` and `addFitted`. */
export interface FitOptions<Key extends string = string> extends Omit<FitArguments, Positional> {
  readonly key?: OneOrMany<Key>;
}

export interface ForecastOptions<
  Key extends string = string,
  Level extends number = number,
  Column extends string = string,
> extends Omit<ForecastArguments, Positional> {
  readonly key?: OneOrMany<Key>;
  readonly level?: OneOrMany<Level>;
  readonly fallback?: Model<Column>;
}

export interface BacktestOptions<
  Key extends string = string,
  Level extends number = number,
  Column extends string = string,
>
  extends ForecastOptions<Key, Level, Column>, Pick<BacktestArguments, "folds" | "step"> {}

export interface DecomposeOptions<Key extends string = string> extends Omit<DecomposeArguments, Positional> {
  readonly key?: OneOrMany<Key>;
}

/** `ok`, `constant`, `notConverged` and `fallback` come with results. The others are failures. */
export type ModelStatus =
  | "ok"
  | "constant"
  | "notConverged"
  | "fallback"
  | "duplicateTimes"
  | "irregular"
  | "invalidValues"
  | "tooShort"
  | "failed";

type Doubles<Name extends string> = Record<Name, number | null>;

export type ModelRow = { model: string; status: ModelStatus; message: string | null };

export type ForecastRow<Level extends number> = ModelRow &
  Doubles<"forecast" | "sigma" | `lower${Level}` | `upper${Level}`>;

export type BacktestRow<Level extends number> = ForecastRow<Level> & { cutoff: bigint | null } & Doubles<
    "ahead" | "actual" | "scale"
  >;

export type FitRow = ModelRow & {
  form: string | null;
  samples: bigint | null;
  missing: bigint | null;
  parameters: Map<string, number> | null;
} & Doubles<"sigma2" | "logLikelihood" | "akaikeIC" | "correctedAkaikeIC" | "bayesIC">;

/** What `addFitted` and `decompose` add. */
export type StepResults<Column extends string, Name extends string> = Doubles<`${Column}_${Name}`> &
  Record<`${Column}_status`, ModelStatus> &
  Record<`${Column}_message`, string | null>;
