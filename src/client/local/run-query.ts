import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { Arena } from "../../engine/columns/arena.js";
import { decodeTable, encodeTable } from "../../engine/arrow/ipc.js";
import { pickColumns, sliceTable, type Table, tableOf, tablePieces } from "../../engine/columns/table.js";
import type { Output } from "../../engine/exchange/block.js";
import type { PartitionSurvey } from "../../engine/exchange/survey.js";
import type { Query } from "../../engine/plan/plan.js";
import { type Description, type Request, type Schedule, serve } from "../../engine/protocol/engine.js";
import { concatBytes } from "../../engine/columns/concat.js";
import type { LocalAction } from "./local-action.js";
import { eachInTask } from "../../engine/task-context.js";
import { NODE_FUNCTION_HOST } from "../../udf/closures/unpack.js";

const SIZING = { rangeBytes: 16 << 20, mostBytes: 2 ** 40, parallelism: 1 };
const BATCH_BYTES = 2 << 20;
/** Each input is read as a few partitions, as Spark would read it. */
const INPUT_PARTITIONS = 3;

export function describeQuery(query: Query): Description {
  return ask({ type: "describe", query });
}

/** Does in this process what the bridge does on Spark: the same requests, and the same bytes between them. */
export async function* runQuery(query: Query, tables: readonly Table[], action: LocalAction): AsyncGenerator<Table> {
  const { reads } = describeQuery(query);
  const inputs = tables.map((table, index) => partitionsOf(tableOf(pickColumns(table, reads[index]!))));
  const surveys = inputs.map((partitions, input) => ({
    partitions: partitions.map((batches) =>
      ask<PartitionSurvey>({ type: "survey", query, input, partitions: partitions.length }, batches),
    ),
  }));
  const { job, stages } = ask<Schedule>({ type: "schedule", query, surveys, sizing: SIZING });

  const arena = new Arena();
  const shuffles: Map<number, Uint8Array[]>[] = [];
  for (const [stage, wiring] of stages.entries()) {
    const own = wiring.input === undefined ? undefined : inputs[wiring.input]!;
    const shuffle = new Map<number, Uint8Array[]>();
    shuffles.push(shuffle);
    for (const partition of own?.keys() ?? wiring.partitions) {
      await yieldToEventLoop();
      action.checkWanted();
      // Reversed, because Spark promises no order either.
      const received =
        own?.[partition] ?? wiring.reads.flatMap((read) => shuffles[read]!.get(partition) ?? []).reverse();
      const context = { reporter: action, functionHost: NODE_FUNCTION_HOST, stage: wiring };
      for (const output of eachInTask(context, () =>
        serve({ type: "stage", job, stage }, partition, received, arena),
      )) {
        if (wiring.targets === 0) yield decodeTable(concatBytes(output.bytes));
        else deliver(shuffle, output);
      }
    }
  }
}

function deliver(shuffle: Map<number, Uint8Array[]>, { target, bytes }: Output): void {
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

function ask<Answer>(request: Request, input: readonly Uint8Array[] = []): Answer {
  const copy = JSON.parse(JSON.stringify(request)) as Request;
  const [output] = eachInTask({ functionHost: NODE_FUNCTION_HOST }, () => serve(copy, 0, input));
  return JSON.parse(new TextDecoder().decode(concatBytes(output!.bytes))) as Answer;
}
