import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { fromBinary, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import { status } from "@grpc/grpc-js";
import { sessionClosed, type Control, type Progress } from "../backend/backend.js";
import { VERSION } from "../package-files.js";
import type { Address } from "./address.js";
import { artifactChunks } from "./artifacts.js";
import { Cancellation } from "./cancellation.js";
import { isServiceError } from "./channel.js";
import { Execution, type PlanInit } from "./execution.js";
import { explainFailure } from "./failed-call.js";
import {
  type AnalyzePlanRequestSchema,
  type AnalyzePlanResponse,
  type ExecutePlanResponse,
  type ExecutePlanResponse_ExecutionProgress,
  ExecutePlanResponseSchema,
  InterruptRequest_InterruptType,
  SparkConnectService,
} from "./generated/spark/connect/base_pb.js";
import { SparkflintError } from "../../engine/errors.js";
import { cancelOnInterrupt, unlessEnding } from "./interrupts.js";
import { CLEANUP_MILLIS, Link, type SessionContext } from "./link.js";
import { type Codec, readAhead } from "./read-ahead.js";
import { REMOTE_POLICY, requestedDelay } from "./retries.js";
import { analysisForSpark3, needsSpark4, planForSpark3, SESSION_CHECK } from "./spark-3.js";

export type Analysis = NonNullable<MessageInitShape<typeof AnalyzePlanRequestSchema>["analyze"]>;

const { method } = SparkConnectService;

const DEADLINES = {
  greeting: 10_000,
  upload: 300_000,
  /** Analysis may infer a schema, which reads whole files. */
  analysis: 3_600_000,
};

/** Spark 3.5 ends a session that has been idle for an hour, and has no setting for that. */
const TOUCH_MILLIS = 600_000;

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

  constructor(address: Address, policy = REMOTE_POLICY) {
    setMaxListeners(0, this.closing.signal);
    this.ownsSession = address.sessionId === undefined;
    this.context = {
      sessionId: address.sessionId ?? randomUUID(),
      userContext: { userId: address.userId ?? "" },
      clientType: address.userAgent ?? `sparkflint/${VERSION}`,
    };
    this.link = new Link(address, this.context, policy, this.closing.signal);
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
        (error) => requestedDelay(error) !== undefined,
      ),
    );
    // With this the server can tell us that it was restarted, instead of quietly giving us an empty session.
    if (response.serverSideSessionId) this.context.clientObservedServerSideSessionId = response.serverSideSessionId;
    return response.result.case === "sparkVersion" ? response.result.value.version : "";
  }

  /** From here on, requests are put into the terms of Spark 3.5. That takes the bridge. */
  translateForSpark3(): void {
    this.link.isSpark3 = true;
    const touch = setInterval(() => void this.settings([]).catch(() => undefined), TOUCH_MILLIS).unref();
    this.closed.addEventListener("abort", () => clearInterval(touch));
  }

  /** Refuses what Spark 3.5 cannot do. */
  needSpark4(what: string, cure: string): void {
    if (this.link.isSpark3) throw needsSpark4(what, cure);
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

  /** The values of these settings, or their defaults. One that the server does not know is empty. */
  async settings(keys: readonly string[], given?: Control): Promise<string[]> {
    const operation = { opType: { case: "getOption" as const, value: { keys: [...keys] } } };
    const { pairs } = await this.guarded(given, (signal) =>
      this.link.call(method.config, { ...this.context, operation }, { millis: DEADLINES.upload, signal }),
    );
    return keys.map((key) => pairs.find((pair) => pair.key === key)?.value ?? "");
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
  async analyze(asked: Analysis, given: Control): Promise<AnalyzePlanResponse["result"]> {
    const analyze = this.link.isSpark3 ? analysisForSpark3(asked) : asked;
    const response = await this.guarded(given, async (signal) => {
      // With no control this tidies up after an action, whose abort or error must not wait for an outage to end.
      if (given === undefined) await this.link.checkIfInDoubt();
      return this.link.call(method.analyzePlan, { ...this.context, analyze }, { millis: DEADLINES.analysis, signal });
    });
    return response.result;
  }

  /** Fails soon if a call has been given up, and the server is still out of reach. */
  checkIfInDoubt(): Promise<void> {
    return this.link.checkIfInDoubt();
  }

  /** The plan's responses. It ends only after the server has said that they are complete; leaving it cancels the job. */
  async *execute(asked: PlanInit, given: Control): AsyncGenerator<ExecutePlanResponse> {
    const plan = this.link.isSpark3 ? planForSpark3(asked) : asked;
    // Unlike a relation, a statement would also run in a session that Spark 3.5 has put in place of an expired one.
    if (this.link.isSpark3 && isStatement(plan)) await this.analyze(SESSION_CHECK, given);
    const execution = new Execution(this.link, plan, tagsOf(given));
    const cancellation = new Cancellation(given?.signal, this.closing.signal);
    const { signal } = cancellation;
    const interrupt = cancelOnInterrupt(() => execution.release());
    try {
      for await (const response of readAhead(execution.responses(signal), RESPONSES)) {
        signal.throwIfAborted();
        if (response.responseType.case === "executionProgress")
          given?.onProgress?.(toProgress(response.responseType.value));
        yield response;
      }
    } catch (error) {
      throw await explainFailure(this.link, error, signal);
    } finally {
      cancellation.cancel();
      await execution.release();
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
    const [{ channel }, limits] = [this.link, { millis: CLEANUP_MILLIS }];
    await channel
      .call(method.releaseSession, request, limits)
      .catch(async (error: unknown) => {
        // Spark 3.5 can only end the jobs.
        if (!isServiceError(error) || error.code !== status.UNIMPLEMENTED) return;
        await channel.call(method.interrupt, { ...request, interruptType: InterruptRequest_InterruptType.ALL }, limits);
      })
      // The server then tidies up by itself in time.
      .catch(() => undefined);
  }

  /** Makes a call that the caller or the session's end can cancel, and whose failure is one of ours. */
  private async guarded<Result>(given: Control, call: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    using cancellation = new Cancellation(given?.signal, this.closing.signal);
    try {
      return await call(cancellation.signal);
    } catch (error) {
      throw await explainFailure(this.link, error, cancellation.signal);
    }
  }
}

function isStatement({ opType }: PlanInit): boolean {
  return opType?.case === "command" && opType.value.commandType?.case === "sqlCommand";
}

const LONGEST_LABEL = 300;

/** The bridge makes the label the jobs' description. A tag may hold no comma. */
function tagsOf(control: Control): string[] {
  if (!control?.tag) return [];
  // Through UTF-8, which mends a surrogate pair that was cut in two.
  const label = control.label && encodeURIComponent(Buffer.from(control.label.slice(0, LONGEST_LABEL)).toString());
  return label ? [control.tag, `sparkflint-label-${label}`] : [control.tag];
}

function toProgress({ stages }: ExecutePlanResponse_ExecutionProgress): Progress {
  const sum = (counts: bigint[]): number => Number(counts.reduce((a, b) => a + b, 0n));
  return {
    // A stage whose output is there already is done without a task.
    completedTasks: sum(stages.map((stage) => (stage.done ? stage.numTasks : stage.numCompletedTasks))),
    totalTasks: sum(stages.map((stage) => stage.numTasks)),
  };
}
