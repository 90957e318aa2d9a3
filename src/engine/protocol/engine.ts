import type { Arena } from "../columns/arena.js";
import { toArrowSchema } from "../arrow/export.js";
import { decodeTable, encodePieces } from "../arrow/ipc.js";
import { type Table, tablePieces } from "../columns/table.js";
import { Inbox, type Output } from "../exchange/block.js";
import { digestPieces, mergePieces } from "../exchange/digest-tasks.js";
import { checkRangeCount, chooseBounds, type Sizing } from "../exchange/cuts.js";
import { Demand } from "../exchange/job-plan.js";
import { RangeRunner } from "../exchange/task-runner.js";
import { Reach } from "../exchange/extents.js";
import { routePartition, rowsInSpans } from "../exchange/route.js";
import { type Stage, stagesOf, type StageWiring } from "../exchange/stages.js";
import { extentOfSurvey, type SourceSurvey, surveyPartition } from "../exchange/survey.js";
import { bindQuery, type BoundQuery, type Node, sourcesUnder } from "../plan/bind.js";
import { holdsPacked } from "../parameters/functions.js";
import type { Query } from "../plan/plan.js";
import { asTyped } from "../values/convert-times.js";
import { span } from "../time/span.js";
import { type Schema } from "../types/schema.js";
import { withoutWarnings } from "../warnings.js";
import type { SqlCall } from "../sql/arguments.js";
import { planOfCall } from "../sql/call.js";
import { storedBounds, surveyOfZones, type ZonedSource } from "../exchange/page-stats.js";

/** Everything that a driver, Spark's or the local one, can ask of the engine, in the order in which it asks. */
export type Request =
  | { readonly type: "sql"; readonly call: SqlCall }
  | { readonly type: "describe"; readonly query: Query }
  | { readonly type: "survey"; readonly query: Query; readonly input: number; readonly partitions: number }
  | {
      readonly type: "schedule";
      readonly query: Query;
      /** For each table, what is known of it so far. */
      readonly surveys: readonly (SourceSurvey | ZonedSource | null)[];
      readonly sizing: Sizing;
    }
  | { readonly type: "stage"; readonly job: string; readonly stage: number };

export interface Description {
  readonly schema: Schema;
  /** For each table, the columns to send, with the time first. */
  readonly reads: readonly (readonly number[])[];
  /** For each table, the least and the greatest value of its time column that are kept, where those are known. */
  readonly times: readonly (readonly [string, string] | null)[];
  readonly summary: string;
}

export interface Schedule {
  /** Opaque to the driver, which hands it to every task. */
  readonly job: string;
  readonly stages: readonly StageWiring[];
  /** The last stage's partitions are joined, neighbour to neighbour, until they are no more than this. */
  readonly partitions: number;
}

/** In place of a schedule: the tables that must be surveyed first. */
interface Unscheduled {
  readonly toSurvey: readonly number[];
}

interface Job {
  readonly query: Query;
  readonly mostBytes: number;
  /** The tables of which each range reads its own rows. */
  readonly sliced: readonly number[];
  readonly extents: readonly (readonly [string, string])[];
  readonly bounds: readonly string[];
}

const RESULT_BATCH_BYTES = 2 << 20;
/** Each column of a batch has a fixed cost, so a wide table's batches are larger. */
const RESULT_COLUMN_BYTES = 32 << 10;

/** Runs one task. All but a stage answer with one output, which is JSON. */
export function serve(
  request: Request,
  partition: number,
  input: Iterable<Uint8Array>,
  arena?: Arena,
): Iterable<Output> {
  const mayKeepRows = request.type === "stage" && openJob(request.job).mayKeepRows;
  const task = outputsOf(request, partition, input);
  return arena && !mayKeepRows ? arena.run(task) : task;
}

function* outputsOf(request: Request, partition: number, input: Iterable<Uint8Array>): Generator<Output, void> {
  if (request.type === "stage") yield* runStage(openJob(request.job), request.stage, partition, input);
  else yield jsonOutput(answerTo(request, input));
}

export function jsonOutput(answer: unknown): Output {
  return { target: 0, bytes: [new TextEncoder().encode(JSON.stringify(answer))] };
}

function answerTo(request: Exclude<Request, { type: "stage" }>, input: Iterable<Uint8Array>): unknown {
  if (request.type === "sql") return planOfCall(request.call);
  // A query is bound again for every later request, and when columns are pruned. Its warnings were told the first time.
  const isFirst = request.type === "describe" && request.query.wanted === undefined;
  const bound = isFirst ? bindQuery(request.query) : bindQuietly(request.query);
  if (request.type === "describe") return describe(request.query, bound);
  if (request.type === "schedule") return schedule(request.query, bound, request.surveys, request.sizing);
  const { source } = sourcesUnder(bound.root).find((node) => node.input === request.input)!;
  return surveyPartition(source, bound.reads[request.input]!, decodeAll(input), request.partitions);
}

function bindQuietly(query: Query): BoundQuery {
  return withoutWarnings(() => bindQuery(query));
}

function describe({ plan }: Query, { root, reads }: BoundQuery): Description {
  const names = plan.flatMap((step) => (step.kind === "call" ? [step.operator] : []));
  const sources = sourcesUnder(root).sort((a, b) => a.input - b.input);
  const times = sources.map(({ source }) =>
    source.scale === undefined ? source.roughBounds : storedBounds(source, [source.kept])[0]!,
  );
  return { schema: root.schema, reads, times, summary: names.join(", ") || "sort by time" };
}

function schedule(
  query: Query,
  { root, reads }: BoundQuery,
  known: readonly (SourceSurvey | ZonedSource | null)[],
  sizing: Sizing,
): Schedule | Unscheduled {
  checkRangeCount(
    known.reduce((sum, own) => sum + (own ? bytesOf(own) : 0), 0),
    sizing,
  );
  const [sources, asked] = [sourcesUnder(root), nearestSetting(root, "ranges")];
  const found = sources.map(({ source, input }) => {
    const own = known[input];
    return own && "zones" in own ? surveyOfZones(source, own, sizing.rangeBytes, asked) : own;
  });
  const surveys = found.filter((survey) => survey !== null && survey !== undefined);
  if (surveys.length < sources.length)
    return { toSurvey: sources.filter((_, at) => !found[at]).map(({ input }) => input) };
  // An ordinary range must fit, whatever the settings.
  const mostBytes = Math.max(sizing.mostBytes, 8 * sizing.rangeBytes);
  const extents = surveys.map(extentOfSurvey);
  const reach = new Reach(root, extents);
  const bounds = chooseBounds(reach, surveys, { ...sizing, mostBytes }, asked);
  const job: Job = {
    query,
    mostBytes,
    sliced: sources.map(({ input }) => input).filter((input) => "zones" in known[input]!),
    extents: extents.map(({ begin, end }) => [`${begin}`, `${end}`]),
    bounds: bounds.map(String),
  };
  return {
    job: JSON.stringify(job),
    stages: stagesOf(new Demand(reach, bounds), job.sliced, reads).map(({ wiring }) => wiring),
    partitions: nearestSetting(root, "partitions") ?? bounds.length - 1,
  };
}

function bytesOf(table: SourceSurvey | ZonedSource): number {
  return "zones" in table
    ? table.zones.reduce((sum, [, , rows]) => sum + rows * table.rowBytes, 0)
    : table.partitions.reduce((sum, { rows, rowBytes }) => sum + rows * (table.rowBytes ?? rowBytes), 0);
}

/** A setting holds for all the operators around it; the one nearest the result wins, then the left one. */
function nearestSetting(root: Node, name: "ranges" | "partitions"): number | undefined {
  const queue = new Set([root]);
  for (const node of queue) {
    if (node.kind === "source") continue;
    if (node.operator[name] !== undefined) return node.operator[name];
    for (const input of node.inputs) queue.add(input);
  }
  return undefined;
}

interface OpenJob {
  readonly text: string;
  readonly bound: BoundQuery;
  readonly demand: Demand;
  readonly job: Job;
  readonly stages: readonly Stage[];
  /** A user's function may keep what it is given. */
  readonly mayKeepRows: boolean;
}

/** A worker runs many tasks of one job, and working out the demand takes time in proportion to the ranges. */
let lastJob: OpenJob | undefined;

function openJob(text: string): OpenJob {
  if (lastJob?.text === text) return lastJob;
  const job = JSON.parse(text) as Job;
  const bound = bindQuietly(job.query);
  const reach = new Reach(
    bound.root,
    job.extents.map(([begin, end]) => span(BigInt(begin), BigInt(end))),
  );
  const demand = new Demand(reach, job.bounds.map(BigInt));
  const stages = stagesOf(demand, job.sliced, bound.reads);
  return (lastJob = { text, bound, demand, job, stages, mayKeepRows: holdsPacked(job.query.plan) });
}

function* runStage(
  { bound, demand, job, stages }: OpenJob,
  stage: number,
  partition: number,
  input: Iterable<Uint8Array>,
): Generator<Output, void> {
  const { work, wiring } = stages[stage]!;
  if ("node" in work) {
    const { node } = work;
    const ingest = (batch: Table): Table => node.source.ingest(batch, bound.reads[node.input]!);
    return yield* routePartition(demand, node, partition, decodeAll(input, ingest));
  }
  const inbox = new Inbox(input, job.mostBytes);
  const runner = new RangeRunner(demand, inbox, (node, block) => {
    if (!job.sliced.includes(node.input)) return [block];
    const rows = node.source.ingest(block, (work.kind === "digest" ? work : bound).reads[node.input]!);
    return rowsInSpans(demand.reach.extentOf(node), demand.spansIn(node, partition), rows);
  });
  if (work.kind === "result")
    return yield* resultBatches(runner.rowsOf(bound.root, demand.ranges[partition]!), bound.root.schema);
  for (const carry of work.carries) {
    yield* work.kind === "digest"
      ? digestPieces(carry, runner, partition, wiring.targets)
      : mergePieces(carry, inbox, partition);
  }
}

function* decodeAll(input: Iterable<Uint8Array>, finish = (batch: Table): Table => batch): Generator<Table> {
  for (const bytes of input) yield finish(decodeTable(bytes));
}

function* resultBatches(rows: Table, schema: Schema): Generator<Output, void> {
  const arrowSchema = toArrowSchema(schema);
  for (const piece of tablePieces(rows, Math.max(RESULT_BATCH_BYTES, schema.length * RESULT_COLUMN_BYTES))) {
    yield { target: 0, bytes: encodePieces(asTyped(piece, schema), arrowSchema) };
  }
}
