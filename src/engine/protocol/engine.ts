import { decodeTable } from "../arrow/ipc.js";
import { Arena } from "../columns/arena.js";
import type { Table } from "../columns/table.js";
import type { Output } from "../exchange/block.js";
import { storedBounds } from "../exchange/page-stats.js";
import { surveyPartition } from "../exchange/survey.js";
import { holdsPacked } from "../parameters/functions.js";
import { bindQuery, type BoundQuery } from "../plan/bind.js";
import { type Query, summaryOf } from "../plan/plan.js";
import { filterableColumns } from "../plan/pushdown.js";
import { withFollowingPlans } from "../sql/following-plans.js";
import { fuseCalls } from "../sql/fuse.js";
import { planOfAnyCall } from "../sql/resuming-calls.js";
import { withoutWarnings } from "../warnings.js";
import { Job, type JobSpec } from "./job.js";
import { type Description, jsonOutput, type Request } from "./messages.js";
import { schedule } from "./schedule.js";
import { type StreamRequest, StreamTasks } from "./stream-tasks.js";

interface OpenJob {
  readonly text: string;
  readonly job: Job;
  /** A user's function may keep the arrays that it is given, so those cannot come from the arena. */
  readonly mayKeepRows: boolean;
}

/** Serves requests, one at a time. A worker process has one, and so has each query of `local()`. */
export class Engine {
  private readonly arena = new Arena();
  private readonly streams = new StreamTasks();
  /** Many tasks of one job come in a row, and planning it takes time in proportion to its ranges. */
  private latest: OpenJob | undefined;

  /** Runs one task. All but a stage answer with one output, which is JSON. An output is valid until the next. */
  serve(request: Request, partition: number, input: Iterable<Uint8Array>): Iterable<Output> {
    if (request.type !== "stage") return this.arena.run(answerInJson(request, input));
    const { job, mayKeepRows } = this.open(request.job);
    const task = job.run(request.stage, partition, input);
    return mayKeepRows ? task : this.arena.run(task);
  }

  /** Runs one task of a streaming query. `send` gives an output at once, and not as the next one that is yielded. */
  serveStream(
    request: StreamRequest,
    partition: number,
    input: Iterable<Uint8Array>,
    send: (output: Output) => void,
  ): Iterable<Output> {
    const task = this.streams.serve(request, partition, input, send);
    return holdsPacked(request.stream.query.plan) ? task : this.arena.run(task);
  }

  private open(text: string): OpenJob {
    if (this.latest?.text !== text) {
      const spec = JSON.parse(text) as JobSpec;
      this.latest = { text, job: new Job(spec, bindAgain(spec.query)), mayKeepRows: holdsPacked(spec.query.plan) };
    }
    return this.latest;
  }
}

type Question = Exclude<Request, { type: "stage" }>;

function* answerInJson(request: Question, input: Iterable<Uint8Array>): Generator<Output, void> {
  yield jsonOutput(answer(request, input));
}

function answer(request: Question, input: Iterable<Uint8Array>): unknown {
  switch (request.type) {
    case "sql":
      return withFollowingPlans(planOfAnyCall(request.call));
    case "describe":
      return describe(request.query);
    case "fuse":
      return withoutWarnings(() => fuseCalls(request));
    case "survey": {
      const { sources, reads } = bindAgain(request.query);
      const { source } = sources[request.input]!;
      return surveyPartition(source, reads[request.input]!, decodeAll(input), request.partitions);
    }
    case "schedule":
      return schedule(request, bindAgain(request.query));
  }
}

function describe(query: Query): Description {
  // Only the narrowing of a query that was described before names wanted columns or times.
  const isFirst = query.wanted === undefined && query.span === undefined;
  const { result, reads, sources, series, usedColumns } = isFirst ? bindQuery(query) : bindAgain(query);
  const times = sources.map(({ source }) =>
    source.stored === undefined ? source.roughBounds : storedBounds(source, [source.kept])[0]!,
  );
  const filterable = filterableColumns(series, usedColumns);
  const filters = sources.map((node) =>
    (filterable.get(node) ?? []).flatMap((column, index) => (column === undefined ? [] : [[index, column] as const])),
  );
  const { base } = result;
  const isSorted = base.kind === "source" || !base.operator.givesAnyTimes;
  return { schema: result.schema, reads, times, filters, isSorted, summary: summaryOf(query.plan) };
}

/** Binds a query whose warnings were told when it was first described. */
function bindAgain(query: Query): BoundQuery {
  return withoutWarnings(() => bindQuery(query));
}

function* decodeAll(input: Iterable<Uint8Array>): Generator<Table> {
  for (const bytes of input) yield decodeTable(bytes);
}
