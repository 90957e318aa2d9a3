import { FORMER_ORDER } from "../../engine/operators/by-key.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import { FunctionMethods } from "./function-methods.js";
import { type Model, toModelSpecs } from "./model.js";
import type {
  BacktestOptions,
  BacktestRow,
  DecomposeOptions,
  FitOptions,
  FitRow,
  ForecastOptions,
  ForecastRow,
  StepResults,
} from "./model-types.js";
import { optionsObject } from "./options.js";
import type { ColumnOf, Flat, Grouped, OneOrMany } from "./row-types.js";
import type { Series } from "./series.js";

/** The methods of `Series` that model each key's series. A key that fails gets a `status`, and stops nothing. */
export abstract class ModelMethods<Row> extends FunctionMethods<Row> {
  /** Forecasts each key's next steps, with intervals. A key that fails gets one row, with its `status`. */
  forecast<const Key extends ColumnOf<Row> = never, const Level extends number = 80 | 95>(
    column: ColumnOf<Row>,
    models: OneOrMany<Model<ColumnOf<Row>>>,
    options: ForecastOptions<Key, Level, ColumnOf<Row>>,
  ): Series<Grouped<Row, Key, ForecastRow<Level>>> {
    return this.modelled("forecast", { column, models }, options);
  }

  /** Forecasts from earlier cutoffs, beside what happened. The summarizer `accuracy` scores its rows. */
  backtest<const Key extends ColumnOf<Row> = never, const Level extends number = 80 | 95>(
    column: ColumnOf<Row>,
    models: OneOrMany<Model<ColumnOf<Row>>>,
    options: BacktestOptions<Key, Level, ColumnOf<Row>>,
  ): Series<Grouped<Row, Key, BacktestRow<Level>>> {
    return this.modelled("backtest", { column, models }, options);
  }

  /** One row for each key and model, at time 0, with its parameters, likelihood and information criteria. */
  fit<const Key extends ColumnOf<Row> = never>(
    column: ColumnOf<Row>,
    models: OneOrMany<Model<ColumnOf<Row>>>,
    options?: FitOptions<Key>,
  ): Series<Grouped<Row, Key, FitRow>> {
    return this.modelled("fit", { column, models }, options);
  }

  /**
   * Adds a model's predictions one step ahead, as `<column>_fitted`, with `_residual`, `_sigma`, `_status` and
   * `_message`.
   */
  addFitted<const Column extends ColumnOf<Row>>(
    column: Column,
    model: Model<ColumnOf<Row>>,
    options?: FitOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & StepResults<Column, "fitted" | "residual" | "sigma">>> {
    return this.modelled("addFitted", { column, model }, options);
  }

  /** Splits a column by STL, into `<column>_trend`, `_seasonal` and `_remainder`, with `_status` and `_message`. */
  decompose<const Column extends ColumnOf<Row>>(
    column: Column,
    options?: DecomposeOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & StepResults<Column, "trend" | "seasonal" | "remainder">>> {
    return this.modelled("decompose", { column }, options);
  }

  /** @internal The three plans of engine/operators/by-key.ts. */
  private modelled<Result>(operator: string, positional: Arguments, options: unknown): Series<Result> {
    const given = Object.entries({ ...optionsObject(options, operator), ...positional });
    const moved = this.apply(operator, Object.fromEntries(given.map(([name, value]) => [name, toModelSpecs(value)])));
    // These have the session's zone.
    const { args } = moved.node as { args: Arguments };
    const modelled = moved.resorted().apply("modelByKey", { operator, args });
    return modelled.resorted({ sequence: FORMER_ORDER }).apply("deleteColumns", { columns: [FORMER_ORDER] });
  }
}
