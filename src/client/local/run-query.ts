// Does on this machine what the bridge does on Spark: the same requests, and the same bytes between them.
import { randomUUID } from "node:crypto";
import { concatBytes } from "../../engine/columns/concat.js";
import type { PagedTable } from "../../engine/exchange/page-stats.js";
import type { StageWiring } from "../../engine/exchange/stages.js";
import type { PartitionSurvey, SourceSurvey } from "../../engine/exchange/survey.js";
import type { Query } from "../../engine/plan/plan.js";
import { Engine } from "../../engine/protocol/engine.js";
import type { Description, RangeCount, Request, Schedule, Unscheduled } from "../../engine/protocol/messages.js";
import { eachInTask, inTask } from "../../engine/task-context.js";
import type { DataType } from "../../engine/types/data-type.js";
import { NODE_FUNCTION_HOST } from "../../udf/closures/unpack.js";
import { type Block, blockBytes, type Store } from "./files/store.js";
import type { LocalAction } from "./local-action.js";
import { NO_ROWS, type Page, partitionReads, type Scan, slicesWithin } from "./scan.js";
import type { MeasuredPage, Read, Sink, Task, Work } from "./tasks/task.js";

/** A range reads whole pages, so it reads about two of these parts too much. */
const PAGES_IN_RANGE = 32;
/** The types whose own numbers may order the times. */
const PAGED_TYPES: readonly DataType[] = ["long", "integer", "date", "timestamp", "timestamp_ntz"];
/** Work that is cut into this many ranges is worth threads, however little input it has. */
const RANGES_FOR_THREADS = 3;

/** The tasks that make a table's rows, once all that they read is ready. */
export interface LastStage {
  /** In the order of their rows. */
  readonly works: readonly Work[];
  /** Neighbouring works share a file until there are no more than this. */
  readonly partitions: number;
  /** The table's columns that their batches hold. */
  readonly columns: readonly number[];
  readonly isLarge: boolean;
}

/** Gives the columns of a query's table that it reads. Rows whose times lie outside `times` may be left out. */
export type ScanInput = (
  input: number,
  columns: readonly number[],
  times: Description["times"][number],
) => Promise<Scan>;

export function describeQuery(query: Query): Description {
  return ask({ type: "describe", query });
}

/** One run of a query. Its shuffles wait in `store`. */
export class QueryRun {
  private readonly scans: Scan[];
  private readonly pages = new Map<number, Page[]>();
  /** For each stage that has run, its blocks by target. */
  private readonly shuffles = new Map<number, Map<number, Block[]>>();
  private readonly description: Description;
  private readonly surveys: (SourceSurvey | PagedTable | null)[];
  private readonly counted: RangeCount[] = [];
  private isLarge = false;

  constructor(
    private readonly query: Query,
    private readonly action: LocalAction,
    private readonly store: Store,
    /** The most input that one task takes. */
    private readonly mostBytes: number,
  ) {
    this.description = describeQuery(query);
    this.scans = query.schemas.map(() => NO_ROWS);
    this.surveys = query.schemas.map(() => null);
  }

  /** Runs all the stages but the last. */
  async prepare(scanInput: ScanInput): Promise<LastStage> {
    let schedule = await this.schedule(scanInput);
    while (schedule.isProbe) {
      for (const count of await this.answers<RangeCount>(await this.lastWorks(schedule))) this.counted.push(count);
      schedule = this.attempt(this.isLarge ? this.action.session.limits.threads : 1) as Schedule;
    }
    const columns = [...this.description.schema.keys()];
    return { works: await this.lastWorks(schedule), partitions: schedule.partitions, columns, isLarge: this.isLarge };
  }

  /** The works of the last stage, once the others have run. */
  private async lastWorks(schedule: Schedule): Promise<Work[]> {
    const last = schedule.stages.length - 1;
    for (let stage = 0; stage < last; stage++) {
      const shuffle = new Map<number, Block[]>();
      for await (const { outputs } of this.run(this.worksOf(schedule, stage), { kind: "blocks", store: this.store })) {
        for (const { target, block } of outputs) {
          if (!shuffle.has(target)) shuffle.set(target, []);
          shuffle.get(target)!.push(block);
        }
      }
      this.shuffles.set(stage, shuffle);
    }
    return this.worksOf(schedule, last);
  }

  private attempt(parallelism: number): Schedule | Unscheduled {
    const { query, surveys, counted, mostBytes } = this;
    const { rangeBytes } = this.action.session.limits;
    const sizing = { rangeBytes, mostBytes, parallelism };
    return inTask({ reporter: this.action }, () => ask({ type: "schedule", query, surveys, counted, sizing }));
  }

  private async schedule(scanInput: ScanInput): Promise<Schedule> {
    const { query, description, surveys } = this;
    const { threadBytes, threads } = this.action.session.limits;
    const unknownIn = (answer: Schedule | Unscheduled): readonly number[] => ("job" in answer ? [] : answer.toSurvey);

    // A table that no wanted column comes from is not asked for, and so not read.
    let answer = this.attempt(1);
    for (const input of unknownIn(answer))
      this.scans[input] = await scanInput(input, description.reads[input]!, description.times[input]!);
    this.isLarge = this.scans.reduce((sum, { bytes }) => sum + bytes, 0) > threadBytes;
    while ("toSurvey" in answer) {
      for (const input of answer.toSurvey)
        surveys[input] = (surveys[input] === null && (await this.measure(input))) || (await this.survey(input));
      answer = this.attempt(this.isLarge ? threads : 1);
    }
    if (this.isLarge || threads === 1 || !hasManyRanges(query, answer)) return answer;
    this.isLarge = true;
    return this.attempt(threads) as Schedule;
  }

  /**
   * Reads a large table's times, and notes which of them each page holds. If the table is about in order, each range
   * then reads its own pages, and nothing is shuffled. No file's statistics are trusted for this.
   */
  private async measure(input: number): Promise<PagedTable | undefined> {
    const { partitions, columns, rows, bytes } = this.scans[input]!;
    const { rangeBytes } = this.action.session.limits;
    const time = this.query.schemas[input]![this.description.reads[input]![0]!];
    if (bytes <= rangeBytes || !time || !PAGED_TYPES.includes(time.type)) return undefined;
    const pageRows = Math.ceil((rows * rangeBytes) / bytes / PAGES_IN_RANGE);
    const found = await this.answers<MeasuredPage[] | null>(
      partitions.map((slices) => ({ kind: "measure", read: { slices, columns: columns.slice(0, 1) }, pageRows })),
    );
    if (found.includes(null)) return undefined;
    const pages = found.flatMap((ofPartition, partition) =>
      ofPartition!.map(([slice, start, end, min, max]): Page => {
        return { chunk: partitions[partition]![slice]!.chunk, start, end, min: BigInt(min), max: BigInt(max) };
      }),
    );
    this.pages.set(input, pages);
    return {
      pages: pages.map(({ min, max, start, end }) => [`${min}`, `${max}`, end - start]),
      rowBytes: bytes / rows,
    };
  }

  private async survey(input: number): Promise<SourceSurvey> {
    const scan = this.scans[input]!;
    const reads = partitionReads(scan);
    const request = { type: "survey", query: this.query, input, partitions: reads.length } as const;
    const stageId = randomUUID();
    // A stored batch is at hand whole, but each further column of a file would have to be decoded.
    const isStored = reads[0]!.slices.every(({ chunk }) => chunk.kind === "batch");
    const works = reads.map(({ slices, columns }): Work => {
      const read = { slices, columns: isStored ? columns : columns.slice(0, 1) };
      return { kind: "engine", request: asSent(request), partition: 0, stageId, input: [read] };
    });
    const partitions = await this.answers<PartitionSurvey>(works);
    return { partitions, rowBytes: isStored ? null : scan.bytes / scan.rows };
  }

  private worksOf({ job, stages }: Schedule, stage: number): Work[] {
    const wiring = stages[stage]!;
    const common = { kind: "engine", request: { type: "stage", job, stage }, stageId: randomUUID() } as const;
    if (wiring.kind === "read") return [];
    if (wiring.kind === "route")
      return partitionReads(this.scans[wiring.input]!).map((read, partition) => ({
        ...common,
        partition,
        input: [read],
      }));
    return wiring.partitions.map((partition) => ({
      ...common,
      partition,
      input: wiring.reads.flatMap((read) => this.inputFrom(stages[read]!, read, partition)),
    }));
  }

  private inputFrom(wiring: StageWiring, stage: number, partition: number): (Block | Read)[] {
    // Reversed, because Spark promises no order either.
    if (wiring.kind !== "read") return this.shuffles.get(stage)!.get(partition)?.toReversed() ?? [];
    const slices = slicesWithin(this.pages.get(wiring.input)!, wiring.slices[partition]!);
    const { columns } = this.scans[wiring.input]!;
    return [{ slices, columns: wiring.columns.map((column) => columns[column]!), label: wiring.label }];
  }

  private run(works: readonly Work[], sink: Sink): ReturnType<LocalAction["run"]> {
    return this.action.run(
      works.map((work): Task => ({ works: [work], sink })),
      this.isLarge,
    );
  }

  private async answers<Answer>(works: readonly Work[]): Promise<Answer[]> {
    const answers: Answer[] = [];
    for await (const { outputs } of this.run(works, { kind: "blocks" }))
      answers.push(parse(blockBytes(outputs[0]!.block)));
    return answers;
  }
}

/** The ranges that `repartition` asks for say nothing of the work. */
function hasManyRanges({ plan }: Query, { stages }: Schedule): boolean {
  if (plan.some((node) => node.kind === "call" && node.operator === "repartition")) return false;
  return stages.some((wiring) => wiring.kind === "compute" && wiring.partitions.length >= RANGES_FOR_THREADS);
}

function ask<Answer>(request: Request): Answer {
  const [output] = eachInTask({ functionHost: NODE_FUNCTION_HOST }, () => new Engine().serve(asSent(request), 0, []));
  return parse(concatBytes(output!.bytes));
}

/** On Spark a request travels as JSON. */
function asSent(request: Request): Request {
  return JSON.parse(JSON.stringify(request)) as Request;
}

function parse<Answer>(bytes: Uint8Array): Answer {
  return JSON.parse(new TextDecoder().decode(bytes)) as Answer;
}
