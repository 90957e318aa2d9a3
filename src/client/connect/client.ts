import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { MessageInitShape } from "@bufbuild/protobuf";
import { type ClientReadableStream, status } from "@grpc/grpc-js";
import { sessionClosed, type Control, type Progress } from "../backend.js";
import { VERSION } from "../package-files.js";
import type { Address } from "./address.js";
import { artifactChunks } from "./artifacts.js";
import { Channel, isServiceError } from "./channel.js";
import {
  type AnalyzePlanRequestSchema,
  type AnalyzePlanResponse,
  type ExecutePlanResponse,
  type ExecutePlanResponse_ExecutionProgress,
  type PlanSchema,
  SparkConnectService,
} from "./generated/spark/connect/base_pb.js";
import { type Cause, errorInfoOf, serverError, transportError } from "./server-errors.js";
import { SparkflintError } from "../../engine/errors.js";
import { cancelOnInterrupt, unlessEnding } from "./interrupts.js";

export type PlanInit = MessageInitShape<typeof PlanSchema>;
export type Analysis = NonNullable<MessageInitShape<typeof AnalyzePlanRequestSchema>["analyze"]>;

const { method } = SparkConnectService;

const DEADLINES = {
  greeting: 10_000,
  /** For calls that only tidy up. */
  courtesy: 3000,
  upload: 300_000,
  /** Analysis may infer a schema, which reads whole files. */
  analysis: 3_600_000,
  /** The server ends a stream after two minutes. Whichever side ends it, it is reattached. */
  stream: 600_000,
};

/** The pauses between attempts to reattach, after which the server counts as gone. */
const RETRY_MILLIS = [50, 200, 500, 1000, 2000, 4000];

/** One session on a Spark Connect server. Every failure becomes a `SparkflintError`. */
export class ConnectClient {
  private readonly channel: Channel;
  private readonly server: string;
  private readonly ownsSession: boolean;
  private readonly closing = new AbortController();
  private readonly context: {
    sessionId: string;
    userContext: { userId: string };
    clientType: string;
    clientObservedServerSideSessionId?: string;
  };

  constructor(
    address: Address,
    /** Says why the server is gone, where we can know. */
    private readonly obituary: () => SparkflintError | undefined = () => undefined,
  ) {
    setMaxListeners(0, this.closing.signal);
    this.channel = new Channel(address);
    this.server = `${address.host}:${address.port}`;
    this.ownsSession = address.sessionId === undefined;
    this.context = {
      sessionId: address.sessionId ?? randomUUID(),
      userContext: { userId: address.userId ?? "" },
      clientType: address.userAgent ?? `sparkflint/${VERSION}`,
    };
  }

  /** Opens the session and returns Spark's version. */
  async greet(): Promise<string> {
    const response = await this.guarded(undefined, (signal) =>
      this.channel.call(
        method.analyzePlan,
        { ...this.context, analyze: { case: "sparkVersion", value: {} } },
        { millis: DEADLINES.greeting, signal },
      ),
    );
    // With this the server can tell us that it was restarted, instead of quietly giving us an empty session.
    if (response.serverSideSessionId) this.context.clientObservedServerSideSessionId = response.serverSideSessionId;
    return response.result.case === "sparkVersion" ? response.result.value.version : "";
  }

  async configure(conf: Readonly<Record<string, string>>): Promise<void> {
    const pairs = Object.entries(conf).map(([key, value]) => ({ key, value }));
    await this.guarded(undefined, (signal) =>
      this.channel.call(
        method.config,
        { ...this.context, operation: { opType: { case: "set", value: { pairs } } } },
        { millis: DEADLINES.upload, signal },
      ),
    );
  }

  async setting(key: string): Promise<string> {
    const operation = { opType: { case: "get" as const, value: { keys: [key] } } };
    const { pairs } = await this.guarded(undefined, (signal) =>
      this.channel.call(method.config, { ...this.context, operation }, { millis: DEADLINES.upload, signal }),
    );
    return pairs[0]?.value ?? "";
  }

  async upload(name: string, bytes: Uint8Array): Promise<void> {
    const requests = artifactChunks(name, bytes).map((payload) => ({ ...this.context, payload }));
    const { artifacts } = await this.guarded(undefined, (signal) =>
      this.channel.call(method.addArtifacts, requests, { millis: DEADLINES.upload, signal }),
    );
    if (artifacts.every(({ isCrcSuccessful }) => isCrcSuccessful)) return;
    throw new SparkflintError("UNREACHABLE", `${name} was damaged on its way to ${this.server}. Connect again.`);
  }

  async analyze(analyze: Analysis, given: Control): Promise<AnalyzePlanResponse["result"]> {
    const response = await this.guarded(given, (signal) =>
      this.channel.call(method.analyzePlan, { ...this.context, analyze }, { millis: DEADLINES.analysis, signal }),
    );
    return response.result;
  }

  /** The plan's responses. It ends only after the server has said that they are complete; leaving it cancels the job. */
  async *execute(plan: PlanInit, given: Control): AsyncGenerator<ExecutePlanResponse> {
    const operation = { ...this.context, operationId: randomUUID() };
    const tags = given?.tag ? [given.tag] : [];
    using watch = this.watch(given);
    const release = (): Promise<unknown> =>
      this.courtesy(() =>
        this.channel.call(
          method.releaseExecute,
          { ...operation, release: { case: "releaseAll", value: {} } },
          { millis: DEADLINES.courtesy },
        ),
      );
    const interrupt = cancelOnInterrupt(release);
    try {
      for await (const response of this.responses({ plan, tags }, operation, watch.signal)) {
        if (response.responseType.case === "executionProgress")
          given?.onProgress?.(progressOf(response.responseType.value));
        yield response;
      }
    } catch (error) {
      throw await this.explain(error, watch.signal);
    } finally {
      await release();
      await unlessEnding();
      interrupt[Symbol.dispose]();
    }
  }

  async close(): Promise<void> {
    if (this.closing.signal.aborted) return;
    this.closing.abort(sessionClosed());
    if (this.ownsSession)
      await this.courtesy(() => this.channel.call(method.releaseSession, this.context, { millis: DEADLINES.courtesy }));
    this.channel.close();
  }

  /** A broken stream is reattached, not sent again, so that a write happens once. */
  private async *responses(
    request: { plan: PlanInit; tags: string[] },
    operation: { operationId: string },
    signal: AbortSignal,
  ): AsyncGenerator<ExecutePlanResponse> {
    const requestOptions = [{ requestOption: { case: "reattachOptions" as const, value: { reattachable: true } } }];
    let lastResponseId: string | undefined;
    let sent = false;
    for (let failures = 0; ;) {
      signal.throwIfAborted();
      const stream: ClientReadableStream<ExecutePlanResponse> = sent
        ? this.channel.stream(method.reattachExecute, { ...operation, lastResponseId }, DEADLINES.stream)
        : this.channel.stream(method.executePlan, { ...operation, ...request, requestOptions }, DEADLINES.stream);
      sent = true;
      const cancel = (): void => stream.on("error", () => undefined).cancel();
      signal.addEventListener("abort", cancel);
      try {
        for await (const response of stream as AsyncIterable<ExecutePlanResponse>) {
          signal.throwIfAborted();
          if (response.responseType.case === "resultComplete") return;
          [lastResponseId, failures] = [response.responseId, 0];
          yield response;
        }
        await sleep(RETRY_MILLIS[0], undefined, { signal });
      } catch (error) {
        if (!isServiceError(error) || signal.aborted || this.obituary() || failures === RETRY_MILLIS.length)
          throw error;
        await unlessEnding();
        // The server has never heard of it, so nothing has run.
        if (lastResponseId === undefined && error.details.includes("INVALID_HANDLE.OPERATION_NOT_FOUND")) sent = false;
        else if (!isBrokenStream(error.code, error.details)) throw error;
        await sleep(RETRY_MILLIS[failures++], undefined, { signal });
      } finally {
        signal.removeEventListener("abort", cancel);
        cancel();
      }
    }
  }

  /** A signal that aborts with the caller's, or when the session closes. */
  private watch(given: Control): { signal: AbortSignal } & Disposable {
    const both = new AbortController();
    const sources = given?.signal ? [given.signal, this.closing.signal] : [this.closing.signal];
    const follow = (): void => both.abort(sources.find(({ aborted }) => aborted)!.reason);
    if (sources.some(({ aborted }) => aborted)) follow();
    for (const source of sources) source.addEventListener("abort", follow);
    return {
      signal: both.signal,
      [Symbol.dispose]: () => sources.forEach((source) => source.removeEventListener("abort", follow)),
    };
  }

  private async guarded<Result>(given: Control, call: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    using watch = this.watch(given);
    try {
      return await call(watch.signal);
    } catch (error) {
      throw await this.explain(error, watch.signal);
    }
  }

  private async explain(error: unknown, signal: AbortSignal): Promise<unknown> {
    if (signal.aborted) return signal.reason;
    if (!isServiceError(error)) return error;
    const lost = transportError(error, this.server);
    if (lost) return this.obituary() ?? lost;
    const { errorId, errorClass, sqlState } = errorInfoOf(error);
    const causes = errorId === undefined ? [] : await this.causesOf(errorId);
    return serverError(causes.length > 0 ? causes : [{ message: error.details, errorClass, sqlState }]);
  }

  /** The status carries only the start of the outermost message. */
  private async causesOf(errorId: string): Promise<Cause[]> {
    const details = await this.courtesy(() =>
      this.channel.call(method.fetchErrorDetails, { ...this.context, errorId }, { millis: DEADLINES.greeting }),
    );
    return (details?.errors ?? []).map(({ message, sparkThrowable }) => ({
      message,
      errorClass: sparkThrowable?.errorClass,
      sqlState: sparkThrowable?.sqlState,
    }));
  }

  /** For a call whose failure must not hide the result or the error at hand; the server tidies up by itself in time. */
  private async courtesy<Result>(call: () => Promise<Result>): Promise<Result | undefined> {
    return call().catch(() => undefined);
  }
}

function isBrokenStream(code: status, details: string): boolean {
  if (code === status.INTERNAL) return /INVALID_CURSOR\.DISCONNECTED|RST_STREAM/.test(details);
  return code === status.UNAVAILABLE || code === status.DEADLINE_EXCEEDED || code === status.CANCELLED;
}

function progressOf({ stages }: ExecutePlanResponse_ExecutionProgress): Progress {
  const sum = (counts: bigint[]): number => Number(counts.reduce((a, b) => a + b, 0n));
  return {
    // A stage whose output is there already is done without a task.
    completedTasks: sum(stages.map((stage) => (stage.done ? stage.numTasks : stage.numCompletedTasks))),
    totalTasks: sum(stages.map((stage) => stage.numTasks)),
  };
}
