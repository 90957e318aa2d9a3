import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { decodeTable, encodeTable } from "../../engine/arrow/ipc.js";
import { pickColumns, sliceTable, type Table, tableOf, tablePieces } from "../../engine/columns/table.js";
import type { Output } from "../../engine/exchange/block.js";
import type { StageWiring } from "../../engine/exchange/stages.js";
import type { PartitionSurvey, SourceSurvey } from "../../engine/exchange/survey.js";
import type { Query } from "../../engine/plan/plan.js";
import { Engine } from "../../engine/protocol/engine.js";
import type { Description, Request, Schedule, Unscheduled } from "../../engine/protocol/messages.js";
import { concatBytes } from "../../engine/columns/concat.js";
import { eachInTask } from "../../engine/task-context.js";
import { NODE_FUNCTION_HOST } from "../../udf/closures/unpack.js";
import type { LocalAction } from "./local-action.js";

const SIZING = { rangeBytes: 16 << 20, mostBytes: 2 ** 40, parallelism: 1 };
const BATCH_BYTES = 2 << 20;
/** Each input is read as a few partitions, as Spark would read it. */
const INPUT_PARTITIONS = 3;

/** Blocks or batches, by partition. */
type Partitions = Map<number, Uint8Array[]>;

export function describeQuery(query: Query): Description {
  return ask(new Engine(), { type: "describe", query });
}

/** Does in this process what the bridge does on Spark: the same requests, and the same bytes between them. */
export async function* runQuery(query: Query, tables: readonly Table[], action: LocalAction): AsyncGenerator<Table> {
  const engine = new Engine();
  const { reads } = describeQuery(query);
  const inputs = tables.map((table, index) => partitionsOf(tableOf(pickColumns(table, reads[index]!))));
  const { job, stages } = surveyAndSchedule(engine, query, inputs);

  const shuffles: Partitions[] = [];
  for (const [stage, wiring] of stages.entries()) {
    const shuffle: Partitions = new Map();
    for (const [partition, received] of tasksOf(wiring, inputs, shuffles)) {
      await yieldToEventLoop();
      action.checkWanted();
      const context = { reporter: action, functionHost: NODE_FUNCTION_HOST, stage: wiring };
      const outputs = eachInTask(context, () => engine.serve({ type: "stage", job, stage }, partition, received));
      for (const output of outputs) {
        if (wiring.targets === 0) yield decodeTable(concatBytes(output.bytes));
        else deliver(shuffle, output);
      }
    }
    shuffles.push(shuffle);
  }
}

function surveyAndSchedule(engine: Engine, query: Query, inputs: readonly Uint8Array[][][]): Schedule {
  const surveys = inputs.map((): SourceSurvey | null => null);
  const first = ask<Schedule | Unscheduled>(engine, { type: "schedule", query, surveys, sizing: SIZING });
  if ("job" in first) return first;
  for (const input of first.toSurvey) {
    const request = { type: "survey", query, input, partitions: INPUT_PARTITIONS } as const;
    surveys[input] = { partitions: inputs[input]!.map((batches) => ask<PartitionSurvey>(engine, request, batches)) };
  }
  return ask(engine, { type: "schedule", query, surveys, sizing: SIZING });
}

/** Each task of a stage, with its input. */
function tasksOf(wiring: StageWiring, inputs: readonly Uint8Array[][][], shuffles: readonly Partitions[]): Partitions {
  // No table here has page statistics, so no stage is of the kind "read".
  if (wiring.kind !== "compute") return new Map(inputs[wiring.input]!.entries());
  // Reversed, because Spark promises no order either.
  const blocksFor = (partition: number): Uint8Array[] =>
    wiring.reads.flatMap((read) => shuffles[read]!.get(partition) ?? []).reverse();
  return new Map(wiring.partitions.map((partition) => [partition, blocksFor(partition)]));
}

function deliver(shuffle: Partitions, { target, bytes }: Output): void {
  if (!shuffle.has(target)) shuffle.set(target, []);
  shuffle.get(target)!.push(concatBytes(bytes));
}

function partitionsOf(table: Table): Uint8Array[][] {
  const start = (index: number): number => Math.floor((index * table.length) / INPUT_PARTITIONS);
  return Array.from({ length: INPUT_PARTITIONS }, (_, index) =>
    Array.from(tablePieces(sliceTable(table, start(index), start(index + 1)), BATCH_BYTES), (batch) =>
      encodeTable(batch),
    ),
  );
}

function ask<Answer>(engine: Engine, request: Request, input: readonly Uint8Array[] = []): Answer {
  const copy = JSON.parse(JSON.stringify(request)) as Request;
  const [output] = eachInTask({ functionHost: NODE_FUNCTION_HOST }, () => engine.serve(copy, 0, input));
  return JSON.parse(new TextDecoder().decode(concatBytes(output!.bytes))) as Answer;
}
