import type { Arguments } from "../../engine/parameters/parameters.js";
import { type Field, isIntegral, structOf } from "../../engine/types/data-type.js";
import { type Schema, TIME } from "../../engine/types/schema.js";
import type { Control } from "../backend/backend.js";
import type { ConnectClient } from "../connect/client.js";
import {
  type AnyNode,
  asTable,
  cacheKeyOf,
  checkNesting,
  type FileRead,
  fuse,
  type FusedPlan,
  type SeriesNode,
  type SqlQuery,
  type TableNode,
} from "../backend/nodes.js";
import type { Caches } from "./caches.js";
import { fileSource } from "./file-source.js";
import { fieldsFromProto } from "./proto-types.js";
import * as r from "./relations.js";
import type { Bridge } from "./bridge.js";

/** Turns tables into Connect relations. It asks the server only for what a relation must spell out. */
export class Compiler {
  /** What must happen once for a node: inferring a schema, running a statement. */
  private readonly settled = new WeakMap<AnyNode, Promise<r.Relation>>();

  constructor(
    private readonly client: ConnectClient,
    private readonly caches: Caches,
    private readonly bridge: Bridge,
  ) {}

  async toRelation(table: TableNode, control: Control): Promise<r.Relation> {
    checkNesting(table);
    await this.bridge.sendSecrets(control);
    return this.caches.use(cacheKeyOf(table), () => this.compile(table, control), control);
  }

  async askSchema(relation: r.Relation, control: Control): Promise<Schema> {
    const result = await this.client.analyze({ case: "schema", value: { plan: r.rootPlan(relation) } }, control);
    return fieldsFromProto(result.case === "schema" ? result.value.schema : undefined);
  }

  private async compile(table: TableNode, control: Control): Promise<r.Relation> {
    switch (table.kind) {
      case "rows":
        return r.localRelation(table.schema, table.rows);
      case "table":
        return r.namedTable(table.name);
      case "read":
        return this.once(table, () => this.fileRelation(table, control));
      case "sql":
        return this.once(table, () => this.runStatement(table, control));
      case "projected":
        return r.withProjection(await this.toRelation(table.input, control), table.columns);
      case "connector": {
        const { connector, input } = table;
        const args = { ...table.args, ...(await table.survey?.(control)) };
        return r.bridgeCall("flint_connect", { connector, args }, input ? [await this.toRelation(input, control)] : []);
      }
      case "series": {
        const { series } = table;
        if (series.kind !== "sql")
          return this.planRelation(
            fuse(series, (node) => this.caches.has(node)),
            control,
          );
        const { input, step } = series;
        if ("append" in step) return r.withColumns(await this.toRelation(asTable(input), control), step.append);
        const source = await this.filteredSource(series, control);
        if (source)
          return r.bridgeCall("flint_plan", [{ kind: "source", input: 0, options: source.options }], [source.table]);
        const { base, conditions } = this.filtersOf(series);
        return conditions.reduce(r.filtered, await this.toRelation(asTable(base), control));
      }
    }
  }

  /** A filtered source becomes a source of this plan. As a plan of its own, its rows would pass the workers twice. */
  private async planRelation({ plan, inputs }: FusedPlan, control: Control): Promise<r.Relation> {
    const tables: r.Relation[] = [];
    const steps = plan.map(async (step) => {
      if (step.kind !== "source") return step;
      const input = inputs[step.input]!;
      const isAsItIs =
        input.kind === "series" && !this.caches.has(input.series) && Object.keys(step.options).length === 0;
      const source = isAsItIs ? await this.filteredSource(input.series, control) : undefined;
      tables[step.input] = source?.table ?? (await this.toRelation(input, control));
      return source ? { ...step, options: source.options } : step;
    });
    return r.bridgeCall("flint_plan", await Promise.all(steps), tables);
  }

  private once(node: AnyNode, make: () => Promise<r.Relation>): Promise<r.Relation> {
    if (!this.settled.has(node)) {
      const made = make();
      this.settled.set(node, made);
      made.catch(() => this.settled.delete(node));
    }
    return this.settled.get(node)!;
  }

  /** Spark runs a statement and answers with its result, but answers a query with the query. */
  private async runStatement(query: SqlQuery, control: Control): Promise<r.Relation> {
    let relation = r.sqlRelation(query);
    for await (const { responseType } of this.bridge.execute(
      r.commandPlan({ case: "sqlCommand", value: { input: relation } }),
      control,
    )) {
      if (responseType.case === "sqlCommandResult") relation = responseType.value.relation ?? relation;
    }
    return relation;
  }

  private async fileRelation(
    { format, paths, options, schema, textTime }: FileRead,
    control: Control,
  ): Promise<r.Relation> {
    const source = { format, paths: [...paths], options, schema };
    if (!textTime || schema !== undefined) return fileSource(source);
    // Spark's reading of a time would drop digits past the microsecond, and take the session's zone.
    const asWritten = (column: Field): Field => {
      if (column.name !== textTime.column || (isIntegral(column.type) && !textTime.hasFormat)) return column;
      return { ...column, type: column.type === "double" && !textTime.hasFormat ? "decimal(38,18)" : "string" };
    };
    const inferred = await this.askSchema(fileSource(source), control);
    return fileSource({ ...source, schema: JSON.stringify(structOf(inferred.map(asWritten))) });
  }

  /** The conditions of the filters that end a series, in their order, and what they filter. A cached series ends them. */
  private filtersOf(series: SeriesNode): { base: SeriesNode; conditions: string[] } {
    const conditions: string[] = [];
    let base = series;
    while (base.kind === "sql" && "filter" in base.step && (base === series || !this.caches.has(base))) {
      conditions.unshift(base.step.filter);
      base = base.input;
    }
    return { base, conditions };
  }

  /**
   * Where a series is a source with filters: the source's own table under those conditions, if they mean the same
   * there. They then reach the scan, and spare the workers the rows that they drop.
   */
  private async filteredSource(
    series: SeriesNode,
    control: Control,
  ): Promise<{ table: r.Relation; options: Arguments } | undefined> {
    const { base, conditions } = this.filtersOf(series);
    if (conditions.length === 0 || base.kind !== "source" || base.table.kind === "series") return undefined;
    if (this.caches.has(base) || (await this.mayDependOnSource(conditions, base.options, control))) return undefined;
    return { table: conditions.reduce(r.filtered, await this.toRelation(base.table, control)), options: base.options };
  }

  /** Whether a condition could mean something else before the table has become a series. */
  private async mayDependOnSource(
    conditions: readonly string[],
    { timeColumn = TIME, columns }: Readonly<Record<string, unknown>>,
    control: Control,
  ): Promise<boolean> {
    if (columns !== undefined) return true;
    const mentioned = await this.bridge.ask("findColumns", { conditions }, control);
    const timeNames = [TIME, String(timeColumn).toLowerCase()];
    return mentioned === null || mentioned.some((name) => timeNames.includes(name.toLowerCase()));
  }
}
