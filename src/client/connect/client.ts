import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { fromBinary, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import { sessionClosed, type Control, type Progress } from "../backend/backend.js";
import { VERSION } from "../package-files.js";
import type { Address } from "./address.js";
import { artifactChunks } from "./artifacts.js";
import { isServiceError } from "./channel.js";
import {
  type AnalyzePlanRequestSchema,
  type AnalyzePlanResponse,
  type ExecutePlanResponse,
  type ExecutePlanResponse_ExecutionProgress,
  ExecutePlanResponseSchema,
  type PlanSchema,
  SparkConnectService,
} from "./generated/spark/connect/base_pb.js";
import { type Cause, errorInfoOf, serverError, transportError } from "./server-errors.js";
import { SparkflintError } from "../../engine/errors.js";
import { cancelOnInterrupt, unlessEnding } from "./interrupts.js";
import { COURTESY_MILLIS, Link, type Patience, type SessionContext } from "./link.js";
import { type Codec, readAhead } from "./read-ahead.js";
import { askedDelayOf } from "./retries.js";

export type PlanInit = MessageInitShape<typeof PlanSchema>;
export type Analysis = NonNullable<MessageInitShape<typeof AnalyzePlanRequestSchema>["analyze"]>;

const { method } = SparkConnectService;

const DEADLINES = {
  greeting: 10_000,
  upload: 300_000,
  /** Analysis may infer a schema, which reads whole files. */
  analysis: 3_600_000,
};

/** As long as Spark's own clients. */
const REMOTE_PATIENCE: Patience = { silenceMillis: 60_000, retryMillis: 600_000 };

const RESPONSES: Codec<ExecutePlanResponse> = {
  sizeOf: ({ responseType }) => 1000 + (responseType.case === "arrowBatch" ? responseType.value.data.length : 0),
  encode: (response) => toBinary(ExecutePlanResponseSchema, response),
  decode: (bytes) => fromBinary(ExecutePlanResponseSchema, bytes),
};

/** One session on a Spark Connect server. Every failure becomes a `SparkflintError`. */
export class ConnectClient {
  private readonly link: Link;
  private readonly ownsSession: boolean;
  private readonly closing = new AbortController();
  private readonly context: SessionContext;

  constructor(
    address: Address,
    private readonly patience = REMOTE_PATIENCE,
  ) {
    setMaxListeners(0, this.closing.signal);
    this.ownsSession = address.sessionId === undefined;
    this.context = {
      sessionId: address.sessionId ?? randomUUID(),
      userContext: { userId: address.userId ?? "" },
      clientType: address.userAgent ?? `sparkflint/${VERSION}`,
    };
    this.link = new Link(address, this.context, patience, this.closing.signal);
  }

  get sessionId(): string {
    return this.context.sessionId;
  }

  get closed(): AbortSignal {
    return this.closing.signal;
  }

  /** Opens the session and returns Spark's version. The address may be wrong, so it is tried again only on request. */
  async greet(): Promise<string> {
    const response = await this.guarded(undefined, (signal) =>
      this.link.call(
        method.analyzePlan,
        { ...this.context, analyze: { case: "sparkVersion", value: {} } },
        { millis: DEADLINES.greeting, signal },
        (error) => askedDelayOf(error) !== undefined,
      ),
    );
    // With this the server can tell us that it was restarted, instead of quietly giving us an empty session.
    if (response.serverSideSessionId) this.context.clientObservedServerSideSessionId = response.serverSideSessionId;
    return response.result.case === "sparkVersion" ? response.result.value.version : "";
  }

  async configure(conf: Readonly<Record<string, string>>, given?: Control): Promise<void> {
    const pairs = Object.entries(conf).map(([key, value]) => ({ key, value }));
    await this.guarded(given, (signal) =>
      this.link.call(
        method.config,
        { ...this.context, operation: { opType: { case: "set", value: { pairs } } } },
        { millis: DEADLINES.upload, signal },
      ),
    );
  }

  async setting(key: string, given?: Control): Promise<string> {
    const operation = { opType: { case: "get" as const, value: { keys: [key] } } };
    const { pairs } = await this.guarded(given, (signal) =>
      this.link.call(method.config, { ...this.context, operation }, { millis: DEADLINES.upload, signal }),
    );
    return pairs[0]?.value ?? "";
  }

  async upload(name: string, bytes: Uint8Array, given?: Control): Promise<void> {
    const requests = artifactChunks(name, bytes).map((payload) => ({ ...this.context, payload }));
    const { artifacts } = await this.guarded(given, (signal) =>
      this.link.call(method.addArtifacts, requests, { millis: DEADLINES.upload, signal }),
    );
    if (artifacts.every(({ isCrcSuccessful }) => isCrcSuccessful)) return;
    throw new SparkflintError("UNREACHABLE", `${name} was damaged on its way to ${this.link.server}. Connect again.`);
  }

  /** In an outage the server may get the request more than once. */
  async analyze(analyze: Analysis, given: Control): Promise<AnalyzePlanResponse["result"]> {
    const response = await this.guarded(given, async (signal) => {
      // With no control this tidies up after an action, whose abort or error must not wait for an outage to end.
      if (given === undefined) await this.link.checkIfInDoubt();
      return this.link.call(method.analyzePlan, { ...this.context, analyze }, { millis: DEADLINES.analysis, signal });
    });
    return response.result;
  }

  /** The plan's responses. It ends only after the server has said that they are complete; leaving it cancels the job. */
  async *execute(plan: PlanInit, given: Control): AsyncGenerator<ExecutePlanResponse> {
    const operation = { ...this.context, operationId: randomUUID() };
    const tags = given?.tag ? [given.tag] : [];
    const watch = this.watch(given);
    const release = (): Promise<void> => this.link.release(operation);
    const interrupt = cancelOnInterrupt(release);
    try {
      for await (const response of readAhead(this.link.responses({ plan, tags }, operation, watch.signal), RESPONSES)) {
        watch.signal.throwIfAborted();
        if (response.responseType.case === "executionProgress")
          given?.onProgress?.(progressOf(response.responseType.value));
        yield response;
      }
    } catch (error) {
      throw await this.explain(error, watch.signal);
    } finally {
      watch.stop();
      await release();
      await unlessEnding();
      interrupt[Symbol.dispose]();
    }
  }

  async close(): Promise<void> {
    if (this.closing.signal.aborted) return;
    this.closing.abort(sessionClosed());
    if (this.ownsSession) await this.endSession(this.sessionId);
    this.link.channel.close();
  }

  /** Ends a session of this user's on the server, and its jobs with it. */
  async endSession(sessionId: string): Promise<void> {
    const request = { ...this.context, sessionId };
    await this.courtesy(() => this.link.channel.call(method.releaseSession, request, { millis: COURTESY_MILLIS }));
  }

  /** A signal that aborts with the caller's, or when the session closes. `stop` aborts it too. */
  private watch(given: Control): { signal: AbortSignal; stop(): void } & Disposable {
    const both = new AbortController();
    const sources = given?.signal ? [given.signal, this.closing.signal] : [this.closing.signal];
    const follow = (): void => both.abort(sources.find(({ aborted }) => aborted)!.reason);
    const unfollow = (): void => sources.forEach((source) => source.removeEventListener("abort", follow));
    if (sources.some(({ aborted }) => aborted)) follow();
    for (const source of sources) source.addEventListener("abort", follow);
    return { signal: both.signal, stop: () => (unfollow(), both.abort()), [Symbol.dispose]: unfollow };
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
    const lost = transportError(error, this.link.server);
    if (lost) return this.patience.obituary?.(error) ?? lost;
    const { errorId, errorClass, sqlState } = errorInfoOf(error);
    if (errorClass === "INVALID_HANDLE.OPERATION_ABANDONED") {
      return new SparkflintError(
        "SPARK_ERROR",
        `${this.link.server} has dropped the query, because this client was out of reach or busy for too long. ` +
          "Run it again, or raise the server's spark.connect.execute.manager.detachedTimeout. " +
          "If it was a write, look first whether it has finished.",
        { errorClass, sqlState },
      );
    }
    const causes = errorId === undefined ? [] : await this.causesOf(errorId);
    return serverError(causes.length > 0 ? causes : [{ message: error.details, errorClass, sqlState }]);
  }

  /** The status carries only the start of the outermost message. */
  private async causesOf(errorId: string): Promise<Cause[]> {
    const details = await this.courtesy(() =>
      this.link.channel.call(method.fetchErrorDetails, { ...this.context, errorId }, { millis: DEADLINES.greeting }),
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

function progressOf({ stages }: ExecutePlanResponse_ExecutionProgress): Progress {
  const sum = (counts: bigint[]): number => Number(counts.reduce((a, b) => a + b, 0n));
  return {
    // A stage whose output is there already is done without a task.
    completedTasks: sum(stages.map((stage) => (stage.done ? stage.numTasks : stage.numCompletedTasks))),
    totalTasks: sum(stages.map((stage) => stage.numTasks)),
  };
}
