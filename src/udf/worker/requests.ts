import { decodeTable } from "../../engine/arrow/ipc.js";
import type { Output } from "../../engine/exchange/block.js";
import { Engine } from "../../engine/protocol/engine.js";
import { jsonOutput, type Request } from "../../engine/protocol/messages.js";
import { type CallRequest, prepareCalls } from "../../engine/sql/scalar-functions.js";
import { declareModule, transpile } from "../closures/function-modules.js";
import type { Files, OpenContext, Task } from "../../connectors/connector.js";
import { type ConnectorCall, ConnectorOpener, type ConnectorState, runConnector } from "../../connectors/index.js";

/** What the bridge asks of a worker: the engine's requests, those about users' SQL functions, and the connectors'. */
export type WorkerRequest =
  | Request
  | { readonly type: "module"; readonly file: string; readonly source: string }
  | ({ readonly type: "call" } & CallRequest)
  | ({ readonly type: "open"; readonly call: ConnectorCall; readonly files?: Omit<Files, "heads"> } & Omit<
      OpenContext,
      "files"
    >)
  | ({ readonly type: "run"; readonly state: ConnectorState } & Omit<Task<unknown>, "input">);

/** It holds the functions' copies, so a module's top level runs once for all the tasks of a stage. */
let lastCalls: { text: string; answer: ReturnType<typeof prepareCalls> } | undefined;

const engine = new Engine();
const connectors = new ConnectorOpener();

export async function* answer(
  request: WorkerRequest,
  partition: number,
  input: Iterable<Uint8Array>,
): AsyncGenerator<Output> {
  if (request.type === "module") {
    yield jsonOutput(declareModule(request.file, transpile(request.file, request.source)));
  } else if (request.type === "call") {
    const text = JSON.stringify(request);
    if (lastCalls?.text !== text) lastCalls = { text, answer: prepareCalls(request) };
    for (const bytes of input) yield { target: 0, bytes: lastCalls.answer(decodeTable(bytes)) };
  } else if (request.type === "open") {
    yield jsonOutput(
      await connectors.open(request.call, {
        ...request,
        files: request.files && { ...request.files, heads: [...input] },
      }),
    );
  } else if (request.type === "run") {
    for await (const bytes of runConnector(request.state, { ...request, input })) yield { target: 0, bytes };
  } else {
    yield* engine.serve(request, partition, input);
  }
}
