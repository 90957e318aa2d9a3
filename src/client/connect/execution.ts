import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { MessageInitShape } from "@bufbuild/protobuf";
import type { ClientReadableStream, ServiceError } from "@grpc/grpc-js";
import { isServiceError } from "./channel.js";
import { type ExecutePlanResponse, type PlanSchema, SparkConnectService } from "./generated/spark/connect/base_pb.js";
import { unlessEnding } from "./interrupts.js";
import { CLEANUP_MILLIS, type Link, type SessionContext } from "./link.js";
import { isUnanswered, Retries } from "./retries.js";

export type PlanInit = MessageInitShape<typeof PlanSchema>;

const { method } = SparkConnectService;

/** The server ends a stream after two minutes. Whichever side ends it, it is reattached. */
const STREAM_MILLIS = 600_000;
const REATTACH_MILLIS = 50;

/** One run of a plan on the server. A broken stream is reattached, not sent again, so that a write happens once. */
export class Execution {
  private readonly operation: SessionContext & { readonly operationId: string };
  private isSent = false;
  private lastResponseId: string | undefined;

  constructor(
    private readonly link: Link,
    private readonly plan: PlanInit,
    private readonly tags: string[],
  ) {
    this.operation = { ...link.context, operationId: randomUUID() };
  }

  /** It ends only after the server has said that they are complete. The server's own errors pass as gRPC's. */
  async *responses(signal: AbortSignal): AsyncGenerator<ExecutePlanResponse> {
    const retries = new Retries(this.link.policy);
    for (;;) {
      signal.throwIfAborted();
      const stream = this.attach();
      const started = performance.now();
      const waiting = this.link.awaitAnswer();
      const cancel = (): void => stream.on("error", () => undefined).cancel();
      signal.addEventListener("abort", cancel);
      try {
        for await (const response of stream as AsyncIterable<ExecutePlanResponse>) {
          signal.throwIfAborted();
          this.link.heard();
          retries.reset();
          if (response.responseType.case === "resultComplete") return;
          this.lastResponseId = response.responseId;
          yield response;
        }
        retries.reset();
        await sleep(REATTACH_MILLIS, undefined, { signal });
      } catch (error) {
        if (!isServiceError(error) || signal.aborted) throw error;
        await unlessEnding();
        this.prepareNextAttempt(error);
        // Had the server been away all this time, the keepalive would have ended the stream sooner.
        if (performance.now() - started > STREAM_MILLIS / 2) retries.reset();
        await this.link.pause(retries, error, signal);
      } finally {
        waiting[Symbol.dispose]();
        signal.removeEventListener("abort", cancel);
        cancel();
      }
    }
  }

  /** Cancels the run, or frees its result. In an outage it goes on trying, but keeps nobody waiting. */
  async release(): Promise<void> {
    const failure = await this.tryRelease();
    if (!failure) return;
    this.link.doubt();
    this.keepReleasing(failure).catch(() => undefined);
  }

  private attach(): ClientReadableStream<ExecutePlanResponse> {
    const { operation, plan, tags, lastResponseId } = this;
    const { channel } = this.link;
    if (this.isSent) return channel.stream(method.reattachExecute, { ...operation, lastResponseId }, STREAM_MILLIS);
    this.isSent = true;
    const requestOptions = [{ requestOption: { case: "reattachOptions" as const, value: { reattachable: true } } }];
    return channel.stream(method.executePlan, { ...operation, plan, tags, requestOptions }, STREAM_MILLIS);
  }

  /** Throws the error if no other attempt can help. */
  private prepareNextAttempt(error: ServiceError): void {
    // The server has never heard of the run, so nothing has happened.
    const neverArrived =
      this.lastResponseId === undefined && error.details.includes("INVALID_HANDLE.OPERATION_NOT_FOUND");
    // An attempt that we took for lost did arrive.
    const arrivedTwice = error.details.includes("INVALID_HANDLE.OPERATION_ALREADY_EXISTS");
    if (neverArrived) this.isSent = false;
    else if (!isUnanswered(error) && !arrivedTwice) throw error;
  }

  /** Gives the failure if it is worth another attempt. */
  private async tryRelease(): Promise<ServiceError | undefined> {
    const request = { ...this.operation, release: { case: "releaseAll" as const, value: {} } };
    try {
      await this.link.channel.call(method.releaseExecute, request, { millis: CLEANUP_MILLIS });
      this.link.heard();
      return undefined;
    } catch (error) {
      return isServiceError(error) && isUnanswered(error) ? error : undefined;
    }
  }

  private async keepReleasing(firstFailure: ServiceError): Promise<void> {
    const { policy, closing } = this.link;
    const retries = new Retries(policy);
    let failure: ServiceError | undefined = firstFailure;
    while (failure && !retries.isOverdue && !policy.finalError?.(failure)) {
      await retries.pause(failure, { signal: closing, ref: false });
      failure = await this.tryRelease();
    }
  }
}
