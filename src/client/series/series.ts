import { defaultLabel } from "../backend/labels.js";
import { DataFrame } from "./dataset.js";
import { type SeriesNode } from "../backend/nodes.js";
import { type ActionOptions, optionsObject } from "./options.js";
import type { AnyRow, Cast, ColumnOf, Flat, Grouped, Only, Renamed, Without } from "./row-types.js";
import type { ChunkOptions } from "./series-options.js";
import { plot, type PlotOptions } from "./plot.js";
import { ModelMethods } from "./model-methods.js";

/** Rows in time order. Building one is synchronous and changes nothing; only actions start jobs. */
export class Series<Row = AnyRow> extends ModelMethods<Row> {
  /** Keeps `time` and these columns. */
  keepColumns<const Name extends ColumnOf<Row> = never>(...names: Name[]): Series<Flat<Only<Row, Name | "time">>> {
    return this.call("keepColumns", { columns: names }, {});
  }

  /** Leaves these columns out. */
  deleteColumns<const Name extends ColumnOf<Row> = never>(...names: Name[]): Series<Flat<Without<Row, Name>>> {
    return this.call("deleteColumns", { columns: names }, {});
  }

  /**
   * Renames columns.
   *
   * It renames all at once, so two columns can swap names.
   */
  renameColumns<const Names extends { readonly [Name in ColumnOf<Row>]?: string }>(
    names: Names,
  ): Series<Renamed<Row, Names>> {
    return this.call("renameColumns", { names }, {});
  }

  /**
   * Converts columns to other types.
   *
   * Types are Spark DDL. A value that does not parse or fit is an error.
   */
  cast<const Types extends { readonly [Name in ColumnOf<Row>]?: string }>(types: Types): Series<Cast<Row, Types>> {
    return this.call("cast", { types }, {});
  }

  /** Cuts the series into ranges of time. */
  repartition(n: number): Series<Row> {
    return this.call("repartition", { n }, {});
  }

  /** Joins neighbouring partitions. */
  coalesce(n: number): Series<Row> {
    return this.call("coalesce", { n }, {});
  }

  /** The rows of each key and each span of time, as one compressed value. */
  toChunks<const Key extends ColumnOf<Row> = never>(
    options: ChunkOptions<Key>,
  ): DataFrame<Grouped<Row, Key, { chunk: Uint8Array }>> {
    const chunks: Series<Grouped<Row, Key, { chunk: Uint8Array }>> = this.call("toChunks", {}, options);
    return chunks.toDF();
  }

  /** Draws lines by key, candles, a forecast or a decomposition, and gives the SVG or HTML. */
  plot(options?: PlotOptions<ColumnOf<Row>>): Promise<string> {
    return plot(this as Series, options);
  }

  /** The same rows as a plain DataFrame. */
  toDF(): DataFrame<Row> {
    return new DataFrame(this.backend, this.table);
  }

  override async count(options?: ActionOptions): Promise<number> {
    if (this.backend.isCached(this.table) || this.node.kind === "sql") return super.count(options);
    // With no other column wanted, the sources read only what decides the rows. The label leaves that step out.
    const given: ActionOptions = optionsObject(options, "count");
    const label = given.label ?? defaultLabel("count", this.table);
    const times = this.keepColumns().toDF();
    return times.count({ ...given, label });
  }

  /** @internal */
  protected derive<Result = AnyRow>(node: SeriesNode): Series<Result> {
    return new Series(this.backend, node);
  }
}
