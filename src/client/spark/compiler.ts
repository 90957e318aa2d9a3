import { COLLATED_KEY } from "../../engine/expressions/bind.js";
import type { Expression } from "../../engine/expressions/syntax/expression.js";
import type { PlanNode } from "../../engine/plan/plan.js";
import { isFilterStep } from "../backend/early-filters.js";
import { ANY_FILTERS, checkFused, refusedOnStream, type FiltersAbove, Fusion, NO_FILTERS } from "./fusion.js";
import { appended, filtered } from "./sql-steps.js";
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
import { mayReadStream, readsStream, type StepOptions, withSteps } from "../backend/streams.js";
import { streamRelation } from "./stream-source.js";

/** What the relations of one action share. */
interface Compilation {
  readonly control: Control;
  readonly fusion: Fusion;
  /** Set for a streaming query. */
  readonly steps?: StepOptions | undefined;
}

/** A table, with the options by which a plan reads it. */
interface ReadTable {
  readonly table: r.Relation;
  readonly options: Arguments;
}

/** Turns tables into Connect relations. It asks the server only for what a relation must spell out. */
export class Compiler {
  /** What must happen once for a node: inferring a schema, running a statement. */
  private readonly settled = new WeakMap<AnyNode, Promise<r.Relation>>();
  private readonly userFunctions = new Set<string>();

  private readonly isCached = (node: SeriesNode): boolean => this.caches.has(node);

  constructor(
    private readonly client: ConnectClient,
    private readonly caches: Caches,
    private readonly bridge: Bridge,
  ) {}

  /** `above` is for a relation that later queries may filter. */
  async toRelation(table: TableNode, control: Control, above = NO_FILTERS, steps?: StepOptions): Promise<r.Relation> {
    checkNesting(table);
    await this.bridge.sendSecrets(control);
    const mayBeLive = steps ? mayReadStream : readsStream(table) ? readsStream : () => false;
    const fusion = new Fusion(
      this.isCached,
      this.userFunctions,
      (keys) => this.client.settings(keys, control),
      mayBeLive,
    );
    return this.relationOf(table, { control, fusion, steps }, above);
  }

  /** A registered function hides Spark's own of that name, and so the evaluator's. */
  noteFunctions(names: readonly string[]): void {
    for (const name of names) this.userFunctions.add(name.toLowerCase());
  }

  async askSchema(relation: r.Relation, control: Control): Promise<Schema> {
    return fieldsFromProto(await this.askType(relation, control));
  }

  private async askType(relation: r.Relation, control: Control): Promise<Parameters<typeof fieldsFromProto>[0]> {
    const result = await this.client.analyze({ case: "schema", value: { plan: r.rootPlan(relation) } }, control);
    return result.case === "schema" ? result.value.schema : undefined;
  }

  /** The same with its collated columns marked, as a worker sees them. */
  private async askCollations(relation: r.Relation, control: Control): Promise<Schema> {
    const type = await this.askType(relation, control);
    const fields = type?.kind.case === "struct" ? type.kind.value.fields : [];
    return fieldsFromProto(type).map((column, at) => {
      const { kind } = fields[at]!.dataType!;
      const isCollated = kind.case === "string" && !["", "UTF8_BINARY"].includes(kind.value.collation);
      return isCollated ? { ...column, metadata: { ...column.metadata, [COLLATED_KEY]: {} } } : column;
    });
  }

  private relationOf(table: TableNode, compilation: Compilation, above: FiltersAbove): Promise<r.Relation> {
    const key = cacheKeyOf(table);
    // No filter passes into a cache.
    const compile = (): Promise<r.Relation> =>
      this.compile(table, compilation, this.caches.has(key) ? NO_FILTERS : above);
    return this.caches.use(key, compile, compilation.control);
  }

  private async compile(table: TableNode, compilation: Compilation, above: FiltersAbove): Promise<r.Relation> {
    const { control } = compilation;
    switch (table.kind) {
      case "rows":
        return r.localRelation(table.schema, table.rows);
      case "table":
        return r.namedTable(table.name);
      case "read":
        return this.once(table, () => this.fileRelation(table, control));
      case "stream":
        return this.once(table, () => streamRelation(table, (relation) => this.askSchema(relation, control)));
      case "sql":
        return this.once(table, () => this.runStatement(table, control));
      case "projected":
        return r.withProjection(await this.relationOf(table.input, compilation, further(above)), table.columns);
      case "connector": {
        const { connector, input } = table;
        const args = { ...table.args, ...(await table.survey?.(control)) };
        const inputs = input ? [await this.relationOf(input, compilation, NO_FILTERS)] : [];
        return r.bridgeCall("flint_connect", { connector, args }, inputs);
      }
      case "series": {
        const { series } = table;
        if (series.kind !== "sql") return this.planRelation(series, compilation, above);
        if ("append" in series.step) {
          const input = await this.relationOf(asTable(series.input), compilation, further(above));
          return appended(input, series.step.append, (relation) => this.askSchema(relation, control));
        }
        const source = await this.filteredSource(series, compilation);
        if (source) return sourceRelation(source);
        const { base, conditions } = this.filtersOf(series);
        const all = { ...above, conditions: [...conditions, ...above.conditions] };
        return this.filtered(await this.relationOf(asTable(base), compilation, all), conditions, control);
      }
    }
  }

  private filtered(table: r.Relation, conditions: readonly Expression[], control: Control): Promise<r.Relation> {
    return filtered(table, conditions, (relation) => this.askSchema(relation, control));
  }

  /** SQL text is tried within the plan. Only the schemas tell whether it can stay there, so this may take a few rounds. */
  private async planRelation(root: SeriesNode, compilation: Compilation, above: FiltersAbove): Promise<r.Relation> {
    const { control, fusion } = compilation;
    for (;;) {
      const fused = fuse(root, this.isCached, fusion.isFused);
      const { plan, textSteps } = fused;
      const isLive = fusion.mayBeLive(root);
      if (textSteps.size > 0 && !(await fusion.followsSettings())) {
        fusion.leaveToSpark(textSteps.values());
        continue;
      }
      const read = await this.tablesOf(fused, compilation, plan.some(isFilterStep) ? ANY_FILTERS : further(above));
      const tables = isLive
        ? read.map((one) => ({ ...one, options: withSteps(one.options, compilation.steps) }))
        : read;
      if (textSteps.size === 0) return planCall(plan, tables);

      // A source's series has the same columns when it is read as a table again.
      const isBroadcast = ({ options }: ReadTable): boolean => options.isBroadcast === true;
      const schemas = await Promise.all(
        tables.map((read) => this.askCollations(isBroadcast(read) ? read.table : sourceRelation(read), control)),
      );
      const asTheyAre = tables.map((read) => (isBroadcast(read) ? read : { ...read, options: {} }));
      const query = { plan: withOptions(plan, asTheyAre), schemas };
      if (isLive) {
        const refused = refusedOnStream(query, [...textSteps.keys()]);
        if (refused.length === 0) return planCall(plan, tables);
        fusion.leaveToSpark(refused.map((step) => textSteps.get(step)!));
        continue;
      }
      const checked = checkFused(query, [...textSteps.keys()], above);
      if ("refused" in checked) {
        fusion.leaveToSpark(checked.refused.map((step) => textSteps.get(step)!));
        continue;
      }
      const narrowed = tables.map(async (read, input) => ({
        ...read,
        table: await this.filtered(read.table, checked.conditions[input]!, control),
      }));
      return planCall(checked.query.plan, await Promise.all(narrowed));
    }
  }

  /** A filtered source becomes a source of this plan. As a plan of its own, its rows would pass the workers twice. */
  private tablesOf({ plan, inputs }: FusedPlan, compilation: Compilation, above: FiltersAbove): Promise<ReadTable[]> {
    const sources = plan.filter((step) => step.kind === "source");
    return Promise.all(
      sources.map(async ({ input: at, options }) => {
        const input = inputs[at]!;
        const isAsItIs = input.kind === "series" && !this.caches.has(input.series) && Object.keys(options).length === 0;
        const source = isAsItIs ? await this.filteredSource(input.series, compilation) : undefined;
        return source ?? { table: await this.relationOf(input, compilation, above), options };
      }),
    );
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
  private filtersOf(series: SeriesNode): { base: SeriesNode; conditions: Expression[] } {
    const conditions: Expression[] = [];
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
  private async filteredSource(series: SeriesNode, compilation: Compilation): Promise<ReadTable | undefined> {
    const { control } = compilation;
    const { base, conditions } = this.filtersOf(series);
    if (conditions.length === 0 || base.kind !== "source" || base.table.kind === "series") return undefined;
    if (compilation.fusion.mayBeLive(base)) return undefined;
    if (this.caches.has(base) || (await this.mayDependOnSource(conditions, base.options, control))) return undefined;
    const table = await this.relationOf(base.table, compilation, ANY_FILTERS);
    return { table: await this.filtered(table, conditions, control), options: base.options };
  }

  /** Whether a condition could mean something else before the table has become a series. */
  private async mayDependOnSource(
    conditions: readonly Expression[],
    { timeColumn = TIME, columns }: Readonly<Record<string, unknown>>,
    control: Control,
  ): Promise<boolean> {
    if (columns !== undefined) return true;
    const mentioned = await this.bridge.ask("findColumns", { conditions: conditions.map(({ text }) => text) }, control);
    const timeNames = [TIME, String(timeColumn).toLowerCase()];
    return mentioned === null || mentioned.some((name) => timeNames.includes(name.toLowerCase()));
  }
}

/** The same filters, as something further down sees them. */
function further({ conditions, hasOthers }: FiltersAbove): FiltersAbove {
  return hasOthers || conditions.length > 0 ? ANY_FILTERS : NO_FILTERS;
}

function withOptions(plan: readonly PlanNode[], tables: readonly ReadTable[]): PlanNode[] {
  return plan.map((step) => (step.kind === "source" ? { ...step, options: tables[step.input]!.options } : step));
}

function planCall(plan: readonly PlanNode[], tables: readonly ReadTable[]): r.Relation {
  return r.bridgeCall(
    "flint_plan",
    withOptions(plan, tables),
    tables.map(({ table }) => table),
  );
}

function sourceRelation(source: ReadTable): r.Relation {
  return planCall([{ kind: "source", input: 0, options: {} }], [source]);
}
