import * as p from "../../engine/parameters/parameters.js";
import { parseFields } from "../../engine/types/ddl.js";
import { fieldNames } from "../../engine/types/schema.js";
import { optionsObject } from "./options.js";
import type { Added, AnyRow, ColumnOf, Timed } from "./row-types.js";
import type { Computed, KeyOptions, MapOptions, ReturnedColumns } from "./series-options.js";
import { eachColumn } from "./functions.js";
import type { RecordBatch, Table as ArrowTable } from "apache-arrow";
import { FORMER_ORDER } from "../../engine/operators/map-series.js";
import { RowMethods } from "./row-methods.js";
import type { Series } from "./series.js";

/** The methods of `Series` that take a function or an expression of the user's. */
export abstract class FunctionMethods<Row> extends RowMethods<Row> {
  keepRows(test: (row: Row) => boolean | null): Series<Row> {
    return this.call("keepRows", { function: test }, {});
  }

  deleteRows(test: (row: Row) => boolean | null): Series<Row> {
    return this.call("deleteRows", { function: test }, {});
  }

  /** Each column is a type and a function of the row, or Spark SQL text. All see the original row; an existing name is replaced. */
  addColumns<const Columns extends Record<string, Computed<Row> | string>>(
    columns: Columns,
  ): Series<Added<Row, Columns>> {
    const entries = Object.entries(optionsObject(columns, "addColumns"));
    const texts = entries.filter((entry): entry is [string, string] => typeof entry[1] === "string");
    if (texts.length === 0) return this.call("addColumns", { columns }, {});
    this.backend.spark("addColumns with SQL text");
    // Spark appends its results under other names, so that the functions still see the original row.
    const waiting = (name: string): string => `sparkflint result ${name}`;
    const appended = this.derive({
      kind: "sql",
      input: this.node,
      step: { append: texts.map(([name, text]) => [waiting(name), text]) },
    });
    const all = eachColumn(columns, (value, name) => (typeof value === "string" ? { waiting: waiting(name) } : value));
    return appended.call("addColumns", { columns: all }, {});
  }

  /** Each function gets the rows of one time and key, and gives a list with a value for each. */
  addColumnsForCycle<const Columns extends Record<string, Computed<Row[]>>>(
    columns: Columns,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Added<Row, Columns>> {
    return this.call("addColumnsForCycle", { columns }, options);
  }

  /** Gives each row a new time, and sorts. Equal times keep their former order. */
  setTime(timeOf: (row: Row) => bigint | Date): Series<Row> {
    return this.call("setTime", { function: timeOf }, {}).resorted();
  }

  /** Replaces the rows, an Arrow batch of no fixed size at a time. In the batch, `time` is a long of nanoseconds. */
  mapBatches<Result = AnyRow>(
    map: (batch: RecordBatch) => ReturnedColumns,
    options: MapOptions,
  ): Series<Timed<Result>> {
    return this.call("mapBatches", { function: map }, options).resorted();
  }

  /** Replaces the rows, one key's whole series at a time. In the table, `time` is a long of nanoseconds. */
  mapSeries<Result = AnyRow>(
    map: (table: ArrowTable) => ReturnedColumns,
    options: MapOptions & KeyOptions<ColumnOf<Row>>,
  ): Series<Timed<Result>> {
    const byKey = this.apply("timeByKey", { key: optionsObject(options, "mapSeries").key }).resorted();
    const mapped = byKey.call("mapSeries", { function: map }, options);
    return mapped.resorted({ sequence: FORMER_ORDER, columns: fieldNames(parseFields(options.schema)) });
  }

  /** Keeps the rows for which a Spark SQL condition is true. */
  filter(condition: string): Series<Row> {
    this.backend.spark("filter, which takes SQL text,");
    const filtered = this.derive<Row>({
      kind: "sql",
      input: this.node,
      step: { filter: p.text.parse(condition, "filter's condition") },
    });
    // Spark may run a subquery as a join, which reorders the rows.
    return /\b(select|table|values)\b/i.test(condition) ? filtered.resorted() : filtered;
  }
}
