import { decodeTable } from "../engine/columns/ipc.js";
import type { Output } from "../engine/exchange/block.js";
import { jsonOutput, type Request, serve } from "../engine/protocol.js";
import { type CallRequest, prepareCalls } from "../engine/sql/scalar-functions.js";
import { declareModule, transpile } from "./function-modules.js";

/** What the bridge asks of a worker: the engine's requests, and those about users' SQL functions. */
export type WorkerRequest =
  | Request
  | { readonly type: "module"; readonly file: string; readonly source: string }
  | ({ readonly type: "call" } & CallRequest);

/** A module's top level runs once for all the tasks of a query. */
let lastCalls: { text: string; answer: ReturnType<typeof prepareCalls> } | undefined;

export function* answer(request: WorkerRequest, partition: number, input: Iterable<Uint8Array>): Generator<Output> {
  if (request.type === "module") {
    yield jsonOutput(declareModule(request.file, transpile(request.file, request.source)));
  } else if (request.type === "call") {
    const text = JSON.stringify(request);
    if (lastCalls?.text !== text) lastCalls = { text, answer: prepareCalls(request) };
    for (const bytes of input) yield { target: 0, bytes: lastCalls.answer(decodeTable(bytes)) };
  } else {
    yield* serve(request, partition, input);
  }
}
