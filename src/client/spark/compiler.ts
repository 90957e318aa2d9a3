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
        const { connector, args, input } = table;
        return r.bridgeCall("flint_connect", { connector, args }, input ? [await this.toRelation(input, control)] : []);
      }
      case "series": {
        const { series } = table;
        if (series.kind === "sql") {
          const { input, step } = series;
          if ("filter" in step) return this.filterRelation(input, [step.filter], control);
          return r.withColumns(await this.toRelation(asTable(input), control), step.append);
        }
        const { plan, inputs } = fuse(series, (node) => this.caches.has(node));
        return r.bridgeCall(
          "flint_plan",
          plan,
          await Promise.all(inputs.map((input) => this.toRelation(input, control))),
        );
      }
    }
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

  private async filterRelation(
    input: SeriesNode,
    conditions: readonly string[],
    control: Control,
  ): Promise<r.Relation> {
    const isFree = !this.caches.has(input);
    if (isFree && input.kind === "sql" && "filter" in input.step)
      return this.filterRelation(input.input, [input.step.filter, ...conditions], control);
    // On the source's own table the conditions reach the scan, and spare the workers the rows that they drop.
    if (
      isFree &&
      input.kind === "source" &&
      input.table.kind !== "series" &&
      !(await this.mayDependOnSource(conditions, input.options, control))
    ) {
      const table = conditions.reduce(r.filtered, await this.toRelation(input.table, control));
      return r.bridgeCall("flint_plan", [{ kind: "source", input: 0, options: input.options }], [table]);
    }
    return conditions.reduce(r.filtered, await this.toRelation(asTable(input), control));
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
