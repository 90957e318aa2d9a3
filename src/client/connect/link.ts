import { setTimeout as sleep } from "node:timers/promises";
import type { DescMessage, MessageInitShape, MessageShape } from "@bufbuild/protobuf";
import { type ServiceError, status } from "@grpc/grpc-js";
import { SparkflintError } from "../../engine/errors.js";
import type { Address } from "./address.js";
import { type CallLimits, Channel, isServiceError, type Method } from "./channel.js";
import { type ExecutePlanResponse, type PlanSchema, SparkConnectService } from "./generated/spark/connect/base_pb.js";
import { unlessEnding } from "./interrupts.js";
import { Keepalive } from "./keepalive.js";
import { isTransient, Retries } from "./retries.js";

const { method } = SparkConnectService;

/** For calls that only tidy up. */
export const COURTESY_MILLIS = 3000;
/** The server ends a stream after two minutes. Whichever side ends it, it is reattached. */
const STREAM_MILLIS = 600_000;
const REATTACH_MILLIS = 50;

/** How long we bear with a server that is out of reach. */
export interface Patience {
  /** After this long without a word, the connection counts as broken. */
  readonly silenceMillis: number;
  /** How long a call is tried again once it has failed. */
  readonly retryMillis: number;
  /** Says why the server will not come back, where we can know. */
  readonly obituary?: (failure: ServiceError) => SparkflintError | undefined;
}

/** What every request says of its session. */
export interface SessionContext {
  readonly sessionId: string;
  readonly userContext: { userId: string };
  readonly clientType: string;
  clientObservedServerSideSessionId?: string;
}

type Operation = SessionContext & { operationId: string };

/** Calls that survive an outage. The server's own errors pass as gRPC's. */
export class Link {
  readonly channel: Channel;
  readonly server: string;
  private readonly keepalive: Keepalive;
  /** Whether a call has been given up since the server was last heard. */
  private isInDoubt = false;

  constructor(
    address: Address,
    private readonly context: SessionContext,
    private readonly patience: Patience,
    private readonly closing: AbortSignal,
  ) {
    this.channel = new Channel(address);
    this.server = `${address.host}:${address.port}`;
    const { silenceMillis } = patience;
    this.keepalive = new Keepalive(
      silenceMillis,
      () => void this.probe(silenceMillis).catch(() => undefined),
      () => this.channel.reconnect(`no answer for ${silenceMillis / 1000} s`),
    );
  }

  /** The request may reach the server more than once. */
  async call<Request extends DescMessage, Response extends DescMessage>(
    called: Method<Request, Response>,
    request: MessageInitShape<Request> | MessageInitShape<Request>[],
    limits: CallLimits & { readonly signal: AbortSignal },
    isWorthRetrying = isTransient,
  ): Promise<MessageShape<Response>> {
    const retries = new Retries(this.patience.retryMillis);
    try {
      for (;;) {
        const waiting = this.keepalive.watch();
        try {
          const response = await this.channel.call(called, request, limits);
          this.heard();
          return response;
        } catch (error) {
          if (!isServiceError(error) || limits.signal.aborted || !isWorthRetrying(error)) throw error;
          await this.pause(retries, error, limits.signal);
        } finally {
          waiting[Symbol.dispose]();
        }
      }
    } finally {
      this.isInDoubt ||= limits.signal.aborted;
    }
  }

  /** A broken stream is reattached, not sent again, so that a write happens once. */
  async *responses(
    request: { plan: MessageInitShape<typeof PlanSchema>; tags: string[] },
    operation: Operation,
    signal: AbortSignal,
  ): AsyncGenerator<ExecutePlanResponse> {
    const requestOptions = [{ requestOption: { case: "reattachOptions" as const, value: { reattachable: true } } }];
    const retries = new Retries(this.patience.retryMillis);
    let lastResponseId: string | undefined;
    let sent = false;
    for (;;) {
      signal.throwIfAborted();
      const stream = sent
        ? this.channel.stream(method.reattachExecute, { ...operation, lastResponseId }, STREAM_MILLIS)
        : this.channel.stream(method.executePlan, { ...operation, ...request, requestOptions }, STREAM_MILLIS);
      sent = true;
      const [started, waiting] = [performance.now(), this.keepalive.watch()];
      const cancel = (): void => stream.on("error", () => undefined).cancel();
      signal.addEventListener("abort", cancel);
      try {
        for await (const response of stream as AsyncIterable<ExecutePlanResponse>) {
          signal.throwIfAborted();
          this.heard();
          retries.reset();
          if (response.responseType.case === "resultComplete") return;
          lastResponseId = response.responseId;
          yield response;
        }
        retries.reset();
        await sleep(REATTACH_MILLIS, undefined, { signal });
      } catch (error) {
        if (!isServiceError(error) || signal.aborted) throw error;
        await unlessEnding();
        // The server has never heard of it, so nothing has run.
        if (lastResponseId === undefined && error.details.includes("INVALID_HANDLE.OPERATION_NOT_FOUND")) sent = false;
        // It exists already if an attempt that we took for lost did arrive.
        else if (!isUnanswered(error) && !error.details.includes("INVALID_HANDLE.OPERATION_ALREADY_EXISTS"))
          throw error;
        // Had the server been away all this time, the keepalive would have ended the stream sooner.
        if (performance.now() - started > STREAM_MILLIS / 2) retries.reset();
        await this.pause(retries, error, signal);
      } finally {
        waiting[Symbol.dispose]();
        signal.removeEventListener("abort", cancel);
        cancel();
      }
    }
  }

  /** Cancels the operation, or frees its result. In an outage it goes on trying, but keeps nobody waiting. */
  async release(operation: Operation): Promise<void> {
    const request = { ...operation, release: { case: "releaseAll" as const, value: {} } };
    const attempt = (): Promise<ServiceError | undefined> =>
      this.channel.call(method.releaseExecute, request, { millis: COURTESY_MILLIS }).then(
        () => void this.heard(),
        (error: unknown) => (isServiceError(error) && isUnanswered(error) ? error : undefined),
      );
    const persist = async (failure: ServiceError | undefined): Promise<void> => {
      const retries = new Retries(this.patience.retryMillis);
      for (; failure && !retries.isOverdue && !this.patience.obituary?.(failure); failure = await attempt())
        await retries.pause(failure, { signal: this.closing, ref: false });
    };
    const failure = await attempt();
    this.isInDoubt ||= failure !== undefined;
    persist(failure).catch(() => undefined);
  }

  /** Fails soon if a call has been given up, and the server is still out of reach. */
  async checkIfInDoubt(): Promise<void> {
    if (this.isInDoubt) await this.probe(COURTESY_MILLIS);
  }

  /** Waits for the next attempt, or throws if there is to be none. */
  private async pause(retries: Retries, failure: ServiceError, signal: AbortSignal): Promise<void> {
    const obituary = this.patience.obituary?.(failure);
    if (obituary) throw obituary;
    if (!retries.isOverdue) return retries.pause(failure, { signal });
    this.isInDoubt = true;
    throw new SparkflintError(
      "UNREACHABLE",
      `Spark Connect at ${this.server} is out of reach, and was tried for ${this.patience.retryMillis / 1000} s. ` +
        "Check that it runs, and is not suspended or out of memory. A write that was under way may still finish, " +
        `so look before you repeat it. The cause: ${failure.details.replace(/ Resolution note:.*/s, "")}`,
    );
  }

  /** Any answer shows that the server is there, even an error. */
  private async probe(millis: number): Promise<void> {
    const request = { ...this.context, operation: { opType: { case: "get" as const, value: { keys: [] } } } };
    await this.channel.call(method.config, request, { millis, signal: this.closing }).catch((error: unknown) => {
      if (!isServiceError(error) || isUnanswered(error)) throw error;
    });
    this.heard();
  }

  private heard(): void {
    this.isInDoubt = false;
    this.keepalive.heard();
  }
}

function isUnanswered(error: ServiceError): boolean {
  return isTransient(error) || error.code === status.DEADLINE_EXCEEDED;
}
