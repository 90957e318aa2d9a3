// The requests of a streaming query. The bridge asks for its description once, and for routes and steps in every batch.
import { decodeTable } from "../arrow/ipc.js";
import type { Output } from "../exchange/block.js";
import type { Handover, StreamQuery } from "../streams/inputs.js";
import type { Store } from "../streams/manifest.js";
import { routeStream, type RouteTask } from "../streams/route.js";
import { runStep, tooLargeStep } from "../streams/step.js";
import { StreamPlan } from "../streams/stream-plan.js";
import type { Schema } from "../types/schema.js";
import { withoutWarnings } from "../warnings.js";
import { jsonOutput } from "./messages.js";
import { summaryOf } from "../plan/plan.js";
import { resultBatches } from "./result-batches.js";

export type StreamRequest = { readonly stream: StreamQuery } & (
  | { readonly type: "describeStream" }
  | { readonly type: "routeStream"; readonly input: number; readonly batchMillis: number }
  | { readonly type: "stepStream"; readonly build: string; readonly mostBytes: number }
);

export interface StreamDescription {
  readonly schema: Schema;
  /** For each table, the columns to send, with the time first. */
  readonly reads: readonly (readonly number[])[];
  readonly buckets: number;
  readonly handover: Handover;
  readonly summary: string;
}

/**
 * What each output of a step is. Its input is its blocks, an empty frame, and then the answer to each `get`: the entry,
 * or an empty frame where there is none. A name is UTF-8. In a `put`, a line feed and the entry follow it.
 */
export const StepOutput = { rows: 0, get: 1, put: 2, remove: 3, report: 4 } as const;

/** So many queries and steps can take turns in one worker without being bound again. */
const MOST_PLANS = 16;
const OPENING_BRACE = 0x7b;

export class StreamTasks {
  /** The least recently used comes first. */
  private readonly plans = new Map<string, StreamPlan>();

  /** `send` gives an output at once, from wherever a step needs its state. */
  *serve(
    request: StreamRequest,
    partition: number,
    input: Iterable<Uint8Array>,
    send: (output: Output) => void,
  ): Generator<Output, void> {
    if (request.type === "describeStream") {
      yield jsonOutput(describe(request.stream));
      return;
    }
    const plan = this.planOf(request.stream);
    if (request.type === "routeStream")
      return yield* routeStream(plan, { ...request, partition, batches: decodeAll(input) });

    const frames = input[Symbol.iterator]();
    const next = (): Uint8Array | undefined => {
      const frame = frames.next();
      return frame.done || frame.value.length === 0 ? undefined : frame.value;
    };
    const blocks: Uint8Array[] = [];
    for (let block = next(), bytes = 0; block; block = next()) {
      if ((bytes += block.length) > request.mostBytes) throw tooLargeStep(request.mostBytes);
      blocks.push(block);
    }
    const { rows, report } = runStep(plan, { ...request, blocks, store: storeOfBridge(send, next) });
    yield* resultBatches(rows, plan.schema, StepOutput.rows);
    yield { ...jsonOutput(report), target: StepOutput.report };
  }

  private planOf(stream: StreamQuery): StreamPlan {
    const { plans } = this;
    const text = JSON.stringify(stream);
    // Its warnings were told when it was described.
    const plan = plans.get(text) ?? withoutWarnings(() => new StreamPlan(stream));
    plans.delete(text);
    plans.set(text, plan);
    if (plans.size > MOST_PLANS) plans.delete(plans.keys().next().value!);
    return plan;
  }
}

function describe(stream: StreamQuery): StreamDescription {
  const { schema, inputs, buckets, handover } = new StreamPlan(stream);
  return {
    schema,
    reads: inputs.map(({ reads }) => reads),
    buckets,
    handover,
    summary: summaryOf(stream.query.plan),
  };
}

/** The report of an earlier step is JSON, and no Arrow stream begins as that does. */
function* decodeAll(input: Iterable<Uint8Array>): RouteTask["batches"] {
  for (const bytes of input) {
    if (bytes[0] !== OPENING_BRACE) yield decodeTable(bytes);
    else yield JSON.parse(new TextDecoder().decode(bytes)) as { watermark: string | null; finalUntil: string | null };
  }
}

function storeOfBridge(send: (output: Output) => void, receive: () => Uint8Array | undefined): Store {
  const encoder = new TextEncoder();
  return {
    get(name) {
      send({ target: StepOutput.get, bytes: [encoder.encode(name)] });
      return receive();
    },
    put: (name, pieces) => send({ target: StepOutput.put, bytes: [encoder.encode(`${name}\n`), ...pieces] }),
    remove: (name) => send({ target: StepOutput.remove, bytes: [encoder.encode(name)] }),
  };
}
