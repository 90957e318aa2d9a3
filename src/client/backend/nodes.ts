import type { Table } from "../../engine/columns/table.js";
import { SparkflintError } from "../../engine/errors.js";
import type { Expression } from "../../engine/expressions/syntax/expression.js";
import { inherit, type Inherited } from "../../engine/plan/partitioning.js";
import type { Plan, PlanNode } from "../../engine/plan/plan.js";
import { recurse, type Recursion } from "../../engine/recursion.js";
import type { Schema } from "../../engine/types/schema.js";
import { operatorNamed } from "../../engine/operators/index.js";
import { connectorNamed } from "../../connectors/index.js";
import { parseArguments, type Arguments } from "../../engine/parameters/parameters.js";
import type { Control } from "./backend.js";

export type TextOptions = Readonly<Record<string, string>>;

export interface FileRead {
  readonly kind: "read";
  readonly format: string;
  readonly paths: readonly string[];
  readonly options: TextOptions;
  /** Spark DDL. Without it, Spark infers the types. */
  readonly schema: string | undefined;
  /** For text formats: the column that must reach us as it was written, so that we parse its times. */
  readonly textTime: { readonly column: string; readonly hasFormat: boolean } | undefined;
}

export interface StreamRead {
  readonly kind: "stream";
  readonly format: string;
  readonly path: string | undefined;
  readonly options: TextOptions;
  /** Spark DDL. Without it, Parquet and ORC have the columns of the files that are there. */
  readonly schema: string | undefined;
  readonly messages: KafkaMessages | undefined;
}

/** How Kafka's values, as JSON, become rows. */
export interface KafkaMessages {
  readonly fields: Schema;
  /** The field without which a message is invalid. */
  readonly required: string | undefined;
  /** Kafka's own columns that follow the fields. */
  readonly added: readonly string[];
  /** Whether an invalid message becomes a row of nulls, and not an error. */
  readonly dropsInvalid: boolean;
}

export interface SqlQuery {
  readonly kind: "sql";
  readonly text: string;
  readonly params: readonly unknown[] | Arguments;
}

/** A plain table, as data. */
export type TableNode =
  | FileRead
  | StreamRead
  | SqlQuery
  | { readonly kind: "table"; readonly name: string }
  | { readonly kind: "rows"; readonly schema: Schema; readonly rows: Table }
  | { readonly kind: "projected"; readonly input: TableNode; readonly columns: readonly ProjectedColumn[] }
  /** What a connector in the workers makes, from nothing or from one table. */
  | {
      readonly kind: "connector";
      readonly connector: string;
      readonly args: Arguments;
      readonly input?: TableNode;
      /** Gives further arguments, which take a look at the data to know. */
      readonly survey?: (control: Control) => Promise<Arguments>;
    }
  | { readonly kind: "series"; readonly series: SeriesNode };

/** A column of a projection. Names never go into SQL text, where Spark would replace any `${…}` in them. */
export interface ProjectedColumn {
  readonly name: string;
  /** The input's column that it is, or is made of. */
  readonly from?: string;
  /** Gets a plain name that stands for that column. */
  readonly sql?: (column: string) => string;
  readonly metadata?: Readonly<Record<string, string>>;
}

/** A series, as data. */
export type SeriesNode =
  | { readonly kind: "source"; readonly table: TableNode; readonly options: Arguments }
  | {
      readonly kind: "call";
      readonly operator: string;
      readonly args: Arguments;
      readonly inputs: readonly SeriesNode[];
    }
  | { readonly kind: "sql"; readonly input: SeriesNode; readonly step: SqlStep; readonly measuredAs?: number };

/** SQL text over a series, which leaves its times and their order alone. Either Spark or the engine evaluates it. */
export type SqlStep =
  | { readonly filter: Expression }
  /** By the names that `addColumns` will give them. */
  | { readonly append: Readonly<Record<string, Expression>> };

/** Checks the arguments, and copies them. */
export function callNode(operator: string, args: Arguments, inputs: readonly SeriesNode[]): SeriesNode {
  operatorNamed(operator).prepare(args);
  return { kind: "call", operator, args: structuredClone(args), inputs };
}

export function connectorNode(connector: string, args: Arguments, input?: TableNode): TableNode {
  parseArguments(connectorNamed(connector).parameters, args, connector);
  return { kind: "connector", connector, args: structuredClone(args), input };
}

export type AnyNode = TableNode | SeriesNode;

export function asTable(series: SeriesNode): TableNode {
  return { kind: "series", series };
}

/** What a table is cached as: a series and its table are one thing. */
export function cacheKeyOf(table: TableNode): AnyNode {
  return table.kind === "series" ? table.series : table;
}

/** A plan for the engine, with the nodes whose tables it reads. */
export interface FusedPlan {
  readonly plan: Plan;
  /** For each input of the plan: a source's table, or a series that must be computed apart. */
  readonly inputs: readonly TableNode[];
  /** The steps that evaluate SQL text, with their nodes. */
  readonly textSteps: ReadonlyMap<number, SeriesNode>;
}

/**
 * Fuses the operators under `root` into one plan, down to the sources and to whatever is cached. Spark runs the SQL text
 * for which `isFused` is false.
 */
export function fuse(
  root: SeriesNode,
  isCached: (node: SeriesNode) => boolean,
  isFused: (node: SeriesNode) => boolean = () => true,
): FusedPlan {
  const textSteps = new Map<number, SeriesNode>();
  const plan: PlanNode[] = [];
  const inputs: TableNode[] = [];
  const positions = new Map<SeriesNode, number>();
  const add = (node: PlanNode): number => plan.push(node) - 1;
  const source = (table: TableNode, options: Arguments): number =>
    add({ kind: "source", input: inputs.push(table) - 1, options });

  function* place(node: SeriesNode): Recursion<SeriesNode, number> {
    const isApart = (node !== root && (isCached(node) || endsPlan(node))) || (node.kind === "sql" && !isFused(node));
    if (!isApart && node.kind !== "source") {
      const { operator, args, inputs: under } = node.kind === "sql" ? asCall(node) : node;
      for (const input of under) if (!positions.has(input)) positions.set(input, yield input);
      if (node.kind === "sql") textSteps.set(plan.length, node);
      return add({ kind: "call", operator, args, inputs: under.map((input) => positions.get(input)!) });
    }
    const position = !isApart && node.kind === "source" ? source(node.table, node.options) : source(asTable(node), {});
    const setting = recurse(node, partitionSetting)?.value;
    return setting
      ? add({ kind: "call", operator: setting.operator, args: setting.args, inputs: [position] })
      : position;
  }

  recurse<SeriesNode, number>(root, place);
  return { plan, inputs, textSteps };
}

function asCall({
  input,
  step,
  measuredAs,
}: Extract<SeriesNode, { kind: "sql" }>): Extract<SeriesNode, { kind: "call" }> {
  return "filter" in step
    ? { kind: "call", operator: "filter", args: { condition: step.filter, measuredAs }, inputs: [input] }
    : { kind: "call", operator: "evaluate", args: { columns: step.append, measuredAs }, inputs: [input] };
}

/** Only at the end of its plan does a limit spare the other ranges. */
export function endsPlan(node: SeriesNode): boolean {
  return node.kind === "call" && ["limit", "tail"].includes(node.operator);
}

type Setting = Inherited<Extract<SeriesNode, { kind: "call" }>>;

/** Each plan of a chain asks about all that lies below it. */
const settings = new WeakMap<SeriesNode, Setting | undefined>();

/** The `repartition` or `coalesce` that holds for a series. A plan that reads the series as a table repeats the call. */
function* partitionSetting(node: SeriesNode): Recursion<SeriesNode, Setting | undefined> {
  if (node.kind === "call" && ["repartition", "coalesce"].includes(node.operator)) return { value: node, distance: 0 };
  if (!settings.has(node)) {
    const ofInputs: (Setting | undefined)[] = [];
    for (const input of seriesUnder(node)) ofInputs.push(yield input);
    settings.set(node, inherit(ofInputs));
  }
  return settings.get(node);
}

function seriesUnder(node: SeriesNode): readonly SeriesNode[] {
  if (node.kind === "source") return node.table.kind === "series" ? [node.table.series] : [];
  return node.kind === "sql" ? [node.input] : node.inputs;
}

/** Each step is two levels of a Connect message at least, and Spark reads 1,024. */
const MOST_STEPS = 512;
const stepCounts = new WeakMap<SeriesNode, number>();

/** Refuses a series that has more steps outside fused plans, one inside the other, than Spark can be sent. */
export function checkNesting(table: TableNode): void {
  if (table.kind !== "series" || recurse(table.series, countSteps) <= MOST_STEPS) return;
  throw new SparkflintError(
    "TOO_LARGE",
    `The series chains more than ${MOST_STEPS} calls of filter, setTime, mapBatches, mapSeries or addColumns with SQL, ` +
      "which is the limit. Join the conditions with AND, or write the series with writeParquet part of the way, and read it back.",
  );
}

function* countSteps(node: SeriesNode): Recursion<SeriesNode, number> {
  if (!stepCounts.has(node)) {
    let most = 0;
    for (const input of seriesUnder(node)) most = Math.max(most, (yield input) + (node.kind === "call" ? 0 : 1));
    stepCounts.set(node, most);
  }
  return stepCounts.get(node)!;
}
