import * as p from "../../engine/parameters/parameters.js";
import { parseFields } from "../../engine/types/ddl.js";
import { fieldNames } from "../../engine/types/schema.js";
import { optionsObject } from "./options.js";
import type { Added, AnyRow, ColumnOf, Timed } from "./row-types.js";
import type { Computed, KeyOptions, MapOptions, ReturnedColumns } from "./series-options.js";
import { eachColumn } from "./functions.js";
import type { RecordBatch, Table as ArrowTable } from "apache-arrow";
import { FORMER_ORDER } from "../../engine/operators/map-series.js";
import { waitingName } from "../../engine/operators/expressions.js";
import type { SqlParameters } from "./sql-parameters.js";
import { noting } from "./ignored-calls.js";
import { sourceTimeOptions } from "./source-times.js";
import { addedTexts, type AddColumnsOptions, expressionsOf, mayHoldSubquery } from "./text-steps.js";
import { RowMethods } from "./row-methods.js";
import type { FittingColumns, FittingLists } from "./type-checks.js";
import type { Series } from "./series.js";

/** The methods of `Series` that take a function or an expression of the user's. */
export abstract class FunctionMethods<Row> extends RowMethods<Row> {
  /** Keeps the rows for which a function is true. */
  keepRows(test: (row: Row) => boolean | null): Series<Row> {
    return this.call("keepRows", { function: test }, {});
  }

  /** Leaves out the rows for which a function is true. */
  deleteRows(test: (row: Row) => boolean | null): Series<Row> {
    return this.call("deleteRows", { function: test }, {});
  }

  /**
   * Adds columns, or replaces them, with a value computed from each row.
   *
   * Each column is a type and a function of the row, or Spark SQL text. All see the original row. The second argument
   * holds the options, the parameters of the text as for `sql()`, or both.
   */
  addColumns<const Columns extends Record<string, Computed<Row> | string>>(
    columns: Columns & FittingColumns<Columns>,
    options?: AddColumnsOptions | readonly unknown[],
  ): Series<Added<Row, Columns>> {
    const entries = Object.entries(optionsObject(columns, "addColumns"));
    const texts = Object.fromEntries(
      entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"),
    );
    const { skipNulls, expressions, ignored } = addedTexts(this.backend, texts, options);
    const all = eachColumn(columns, (value, name) =>
      typeof value === "string" ? { waiting: waitingName(name) } : value,
    );
    const appended = this.derive<Row>({ kind: "sql", input: this.node, step: { append: expressions } });
    const input: FunctionMethods<Row> = Object.keys(texts).length > 0 ? appended : this;
    return noting(input.call("addColumns", { columns: all }, { skipNulls }), ignored);
  }

  /**
   * Adds columns with values computed from all the rows of one time and key.
   *
   * Each function gives a list with a value for each row.
   */
  addColumnsForCycle<const Columns extends Record<string, Computed<Row[]>>>(
    columns: Columns & FittingLists<Columns>,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Added<Row, Columns>> {
    return this.call("addColumnsForCycle", { columns }, options);
  }

  /**
   * Makes a column the time, and sorts the rows by it. The column stays too.
   *
   * A function of the row may give the time instead, which is then a long of nanoseconds.
   */
  setTime(timeOf: ColumnOf<Row> | ((row: Row) => bigint | Date)): Series<Row> {
    if (typeof timeOf !== "string") return this.apply("setTimeBy", { function: timeOf }).resorted();
    const times = sourceTimeOptions(this.node, this.backend.timeZone);
    return this.apply("setTime", { column: timeOf, times }).resorted();
  }

  /**
   * Replaces each Arrow batch of rows with what a function makes of it.
   *
   * A batch has no fixed size. In it, `time` is a long of nanoseconds.
   */
  mapBatches<Result = AnyRow>(
    map: (batch: RecordBatch) => ReturnedColumns,
    options: MapOptions,
  ): Series<Timed<Result>> {
    return this.call("mapBatches", { function: map }, options).resorted();
  }

  /**
   * Replaces each key's whole series with what a function makes of it.
   *
   * In the Arrow table, `time` is a long of nanoseconds.
   */
  mapSeries<Result = AnyRow>(
    map: (table: ArrowTable) => ReturnedColumns,
    options: MapOptions & KeyOptions<ColumnOf<Row>>,
  ): Series<Timed<Result>> {
    const byKey = this.apply("timeByKey", { key: optionsObject(options, "mapSeries").key }).resorted();
    const mapped = byKey.call("mapSeries", { function: map }, options);
    return mapped.resorted({ sequence: FORMER_ORDER, columns: fieldNames(parseFields(options.schema)) });
  }

  /** Keeps the rows for which a Spark SQL condition is true. `params` fills `?` from a list, or `:name` from an object. */
  filter(condition: string, params?: SqlParameters): Series<Row> {
    const text = p.text.parse(condition, "filter's condition");
    const { expressions, ignored } = expressionsOf(this.backend, "filter", [text], params);
    const filtered = this.derive<Row>({ kind: "sql", input: this.node, step: { filter: expressions[0]! } });
    // Spark may run a subquery as a join, which reorders the rows.
    return noting(mayHoldSubquery(text) ? filtered.resorted() : filtered, ignored);
  }
}
