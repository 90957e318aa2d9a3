// How the tables of a streaming query become series, and what moves the watermark of each.
import { invalid, isRecord, parseArguments, type Arguments } from "../parameters/parameters.js";
import type { SourceNode } from "../plan/graph.js";
import type { Query } from "../plan/plan.js";
import { prepareSource, type Source } from "../plan/source.js";
import type { Span } from "../time/span.js";
import { type Schema, withNanosecondTime } from "../types/schema.js";
import { msg, option } from "../wording.js";
import { STREAM_PARAMETERS, type StreamOptions } from "./options.js";
import { NANOS_PER_MILLI } from "../time/calendar.js";

/** A query of which at least one table is a stream. */
export interface StreamQuery {
  readonly query: Query;
  readonly tables: readonly StreamTable[];
}

export interface StreamTable {
  readonly isLive: boolean;
  /** Set where the table is the result of another step, with only stateless SQL in between. */
  readonly earlierStep?: EarlierStep | null;
}

export interface EarlierStep {
  /** For each column of the table, the column of that step's result that it is. */
  readonly origins: readonly (number | null)[];
  readonly handover: Handover;
}

/** What a step tells those that read its result. */
export interface Handover {
  readonly orderKey: OrderKey;
  /** Its `buckets` and `maxLag`, which hold for a later step that has none. */
  readonly options: Arguments;
}

/**
 * Rows of one time are in the batch's order only where they agree in each of these parts. A part lists the columns that
 * hold it, and is empty if it has been dropped.
 */
export type OrderKey = readonly (readonly number[])[];

/** Spark's mark on the column that was given to `withWatermark`. */
const WATERMARK_DELAY_KEY = "spark.watermarkDelayMs";
/** On a time column: options for the step that reads it. Python has no other way to give them before the operator. */
const OPTIONS_KEY = "sparkflint.v1.stream";

export interface Input {
  readonly node: SourceNode;
  readonly name: string;
  /** It keeps every time, since a row beyond `kept` still moves the watermark. */
  readonly source: Source;
  readonly kept: Span;
  /** The table's columns, in the order in which they are sent. */
  readonly reads: readonly number[];
  /** The columns of ingested rows: those of the series, and then any sequence. */
  readonly ingested: Schema;
  readonly options: StreamOptions;
  /** The same, as they were given. */
  readonly given: Arguments;
  /** A static table has none. The rows of an earlier step are never late. */
  readonly clock: { readonly lateness: bigint } | "earlierStep" | undefined;
  /** In the columns of the series. Empty where all rows of one time are in order. */
  readonly orderKey: OrderKey;
}

export function bindInputs({ query, tables }: StreamQuery, nodes: readonly SourceNode[]): Input[] {
  const steps = query.plan.filter((step) => step.kind === "source").sort((a, b) => a.input - b.input);
  const inputs = nodes.map((node, at) => bindInput(node, steps[at]!.options, query.schemas[at]!, tables[at]!));
  // In SQL one argument serves all the tables of a call, so it is enough that one of them needs it.
  const isShared = query.plan.some(({ fromSql }) => fromSql);
  const ownWatermarks = inputs.filter((input) => ownLateness(input, query.schemas[input.node.input]!) !== undefined);
  const isNeeded = inputs.some((input) => typeof input.clock === "object" && !ownWatermarks.includes(input));
  const doubled = ownWatermarks.find(({ options }) => options.lateness !== undefined);
  if (doubled && !(isShared && isNeeded))
    throw invalid(msg`The stream ${doubled.name} has a watermark of its own. Leave out ${option("lateness")}.`);
  return inputs;
}

function bindInput(node: SourceNode, given: Arguments, table: Schema, { isLive, earlierStep }: StreamTable): Input {
  if (node.isBroadcast && isLive)
    throw invalid("lookup's table cannot be a stream. Read it as a batch, or join it with asofJoin.");
  const sourceWith = (changes: Arguments): Source =>
    node.isBroadcast ? node.source : prepareSource({ ...given, ...changes }, "The source")(table);
  const source = sourceWith({ begin: undefined, end: undefined });
  const stated = [earlierStep?.handover.options, table[source.tableColumn(0)]?.metadata[OPTIONS_KEY], given.stream];
  const merged = Object.fromEntries(stated.filter(isRecord).flatMap((layer) => Object.entries(layer)));
  const options = parseArguments(STREAM_PARAMETERS, merged, "The stream");
  const name = options.name ?? `input ${node.input + 1}`;
  const shared = {
    node,
    given: merged,
    name,
    source,
    kept: sourceWith({}).kept,
    reads: source.reads([...source.schema.keys()]),
    ingested: [...withNanosecondTime(source.schema), ...(source.sequence ? [source.sequence] : [])],
    options,
    orderKey: earlierStep && !source.sequence ? inSeries(earlierStep, source) : [],
  };
  if (!isLive) return { ...shared, clock: undefined };
  if (earlierStep?.origins[source.tableColumn(0)] === 0 && keepsTimes(given, table[source.tableColumn(0)]!.type))
    return { ...shared, clock: "earlierStep" };
  const lateness = ownLateness(shared, table) ?? options.lateness;
  if (lateness !== undefined) return { ...shared, clock: { lateness } };
  throw invalid(
    msg`The stream ${name} needs the option ${option("lateness")}: how far a row may lie behind the latest time seen, as in ${option("lateness", "5s")}.`,
  );
}

function ownLateness({ source, options }: Pick<Input, "source" | "options">, table: Schema): bigint | undefined {
  // Only readStream gives a name. It sets no watermark, but files keep the mark of the query that wrote them.
  if (options.name !== undefined) return undefined;
  const millis = table[source.tableColumn(0)]?.metadata[WATERMARK_DELAY_KEY];
  return typeof millis === "number" ? BigInt(millis) * NANOS_PER_MILLI : undefined;
}

/** Whether a source reads the times of an earlier step as the instants that they were there. */
function keepsTimes({ timeUnit = "ns", timeZone = "UTC" }: Arguments, type: unknown): boolean {
  return type === "timestamp" || (type === "long" ? timeUnit === "ns" : timeZone === "UTC");
}

function inSeries({ origins, handover }: EarlierStep, source: Source): OrderKey {
  const columns = [...source.schema.keys()];
  return handover.orderKey.map((part) =>
    columns.filter((column) => part.includes(origins[source.tableColumn(column)] ?? -1)),
  );
}
