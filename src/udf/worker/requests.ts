import { decodeTable } from "../../engine/arrow/ipc.js";
import type { Output } from "../../engine/exchange/block.js";
import { Engine } from "../../engine/protocol/engine.js";
import { jsonOutput, type Request } from "../../engine/protocol/messages.js";
import { type CallRequest, prepareCalls } from "../../engine/sql/scalar-functions.js";
import { declareModule, transpile } from "../closures/function-modules.js";
import type { Files, OpenContext, Task } from "../../connectors/connector.js";
import { type ConnectorCall, ConnectorOpener, type ConnectorState, runConnector } from "../../connectors/index.js";
import type { StreamRequest } from "../../engine/protocol/stream-tasks.js";

/** What the bridge asks of a worker: the engine's requests, those about users' SQL functions, and the connectors'. */
export type WorkerRequest =
  | Request
  | StreamRequest
  | { readonly type: "module"; readonly file: string; readonly source: string }
  | ({ readonly type: "call" } & CallRequest)
  | ({ readonly type: "open"; readonly call: ConnectorCall; readonly files?: Omit<Files, "heads"> } & Omit<
      OpenContext,
      "files"
    >)
  | ({ readonly type: "run"; readonly state: ConnectorState } & Omit<Task<unknown>, "input">);

/** Answers one worker's requests, and keeps what the next task may reuse. */
export class Responder {
  private readonly engine = new Engine();
  private readonly connectors = new ConnectorOpener();
  /** It holds the functions' copies, so a module's top level runs once for all the tasks of a stage. */
  private lastCalls: { readonly text: string; readonly run: ReturnType<typeof prepareCalls> } | undefined;

  async *answer(
    request: WorkerRequest,
    partition: number,
    input: Iterable<Uint8Array>,
    send: (output: Output) => void,
  ): AsyncGenerator<Output> {
    switch (request.type) {
      case "module":
        yield jsonOutput(declareModule(request.file, transpile(request.file, request.source)));
        return;
      case "call": {
        const run = this.preparedCalls(request);
        for (const bytes of input) yield { target: 0, bytes: run(decodeTable(bytes)) };
        return;
      }
      case "open": {
        const files = request.files && { ...request.files, heads: [...input] };
        yield jsonOutput(await this.connectors.open(request.call, { ...request, files }));
        return;
      }
      case "run":
        for await (const bytes of runConnector(request.state, { ...request, input })) yield { target: 0, bytes };
        return;
      case "describeStream":
      case "routeStream":
      case "stepStream":
        yield* this.engine.serveStream(request, partition, input, send);
        return;
      default:
        yield* this.engine.serve(request, partition, input);
    }
  }

  private preparedCalls(request: CallRequest): ReturnType<typeof prepareCalls> {
    const text = JSON.stringify(request);
    if (this.lastCalls?.text !== text) this.lastCalls = { text, run: prepareCalls(request) };
    return this.lastCalls.run;
  }
}
