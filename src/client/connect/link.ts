import type { DescMessage, MessageInitShape, MessageShape } from "@bufbuild/protobuf";
import type { ServiceError } from "@grpc/grpc-js";
import { SparkflintError } from "../../engine/errors.js";
import type { Address } from "./address.js";
import { type CallLimits, Channel, isServiceError, type Method } from "./channel.js";
import { SparkConnectService } from "./generated/spark/connect/base_pb.js";
import { Keepalive } from "./keepalive.js";
import { isTransient, isUnanswered, Retries, type RetryPolicy } from "./retries.js";

const { method } = SparkConnectService;

/** For calls that only tidy up. */
export const CLEANUP_MILLIS = 3000;

/** What every request says of its session. */
export interface SessionContext {
  readonly sessionId: string;
  readonly userContext: { userId: string };
  readonly clientType: string;
  clientObservedServerSideSessionId?: string;
}

/** Calls that survive an outage. The server's own errors pass as gRPC's. */
export class Link {
  readonly channel: Channel;
  readonly server: string;
  /** Set once a session on Spark 3.5 has our bridge. */
  isSpark3 = false;
  private readonly keepalive: Keepalive;
  /** Whether a call has been given up since the server was last heard. */
  private isInDoubt = false;

  constructor(
    address: Address,
    readonly context: SessionContext,
    readonly policy: RetryPolicy,
    readonly closing: AbortSignal,
  ) {
    this.channel = new Channel(address);
    this.server = `${address.host}:${address.port}`;
    const { silenceMillis } = policy;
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
    const retries = new Retries(this.policy);
    try {
      for (;;) {
        const waiting = this.awaitAnswer();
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

  /** Fails soon if a call has been given up, and the server is still out of reach. */
  async checkIfInDoubt(): Promise<void> {
    if (this.isInDoubt) await this.probe(CLEANUP_MILLIS);
  }

  /** Waits for the next attempt, or throws if there is to be none. */
  async pause(retries: Retries, failure: ServiceError, signal: AbortSignal): Promise<void> {
    const finalError = this.policy.finalError?.(failure);
    if (finalError) throw finalError;
    if (!retries.isOverdue) return retries.pause(failure, { signal });
    this.isInDoubt = true;
    throw new SparkflintError(
      "UNREACHABLE",
      `Spark Connect at ${this.server} is out of reach, and was tried for ${this.policy.retryMillis / 1000} s. ` +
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

  /** While it is held, a server that stays silent for too long counts as out of reach. */
  awaitAnswer(): Disposable {
    return this.keepalive.watch();
  }

  /** A call has been given up with no answer. */
  doubt(): void {
    this.isInDoubt = true;
  }

  /** The server has answered something. */
  heard(): void {
    this.isInDoubt = false;
    this.keepalive.heard();
  }
}
