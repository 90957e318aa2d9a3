import { setTimeout as sleep } from "node:timers/promises";
import { fromBinary } from "@bufbuild/protobuf";
import { anyUnpack } from "@bufbuild/protobuf/wkt";
import { type ServiceError, status } from "@grpc/grpc-js";
import type { SparkflintError } from "../../engine/errors.js";
import { RetryInfoSchema } from "./generated/google/rpc/error_details_pb.js";
import { StatusSchema } from "./generated/google/rpc/status_pb.js";

/** The pauses between attempts. Each is `factor` times the last, and up to `jitter` of itself longer at random. */
interface Backoff {
  readonly firstMillis: number;
  readonly factor: number;
  readonly longestMillis: number;
  /** Clients that lost the server together should not all come back together. */
  readonly jitter: number;
}

/** How long we keep trying a server that is out of reach. */
export interface RetryPolicy {
  /** After this long without a word, the connection counts as broken. */
  readonly silenceMillis: number;
  /** How long a call is tried again once it has failed. */
  readonly retryMillis: number;
  /** The error that ends all attempts at once, where we can know that the server will not come back. */
  readonly finalError?: (failure: ServiceError) => SparkflintError | undefined;
}

/** As long as Spark's own clients. */
export const REMOTE_POLICY: RetryPolicy = { silenceMillis: 60_000, retryMillis: 600_000 };

/** The longest pause is short, since a server drops an operation to which no client has come back in five minutes. */
const BACKOFF: Backoff = { firstMillis: 50, factor: 3, longestMillis: 3000, jitter: 0.25 };

/** Whether the failure is of the connection, or one that the server says will pass. */
export function isTransient(error: ServiceError): boolean {
  if (error.code === status.UNAVAILABLE || error.code === status.CANCELLED) return true;
  if (error.code === status.INTERNAL && /INVALID_CURSOR\.DISCONNECTED|RST_STREAM/.test(error.details)) return true;
  return requestedDelay(error) !== undefined;
}

/** Whether the server may not have got the call. */
export function isUnanswered(error: ServiceError): boolean {
  return isTransient(error) || error.code === status.DEADLINE_EXCEEDED;
}

/** The milliseconds that the server's `RetryInfo` asks us to wait. */
export function requestedDelay(error: ServiceError): number | undefined {
  const [details] = error.metadata.get("grpc-status-details-bin");
  if (!(details instanceof Uint8Array)) return undefined;
  const info = fromBinary(StatusSchema, details)
    .details.map((packed) => anyUnpack(packed, RetryInfoSchema))
    .find(Boolean);
  return info && Number(info.retryDelay?.seconds ?? 0) * 1000 + (info.retryDelay?.nanos ?? 0) / 1e6;
}

/** The pauses between one call's attempts, from its first failure until it has had its time. */
export class Retries {
  private failures = 0;
  private deadline = Infinity;

  constructor(private readonly policy: RetryPolicy) {}

  get isOverdue(): boolean {
    return performance.now() >= this.deadline;
  }

  async pause(error: ServiceError, options: { signal: AbortSignal; ref?: boolean }): Promise<void> {
    const { retryMillis } = this.policy;
    const { firstMillis, factor, longestMillis, jitter } = BACKOFF;
    if (this.failures === 0) this.deadline = performance.now() + retryMillis;
    const backoff = Math.min(firstMillis * factor ** this.failures, longestMillis) * (1 + jitter * Math.random());
    const asked = Math.min(requestedDelay(error) ?? 0, retryMillis);
    this.failures++;
    await sleep(Math.max(backoff, asked), undefined, options);
  }

  /** The server has answered, so the next failure begins another outage. */
  reset(): void {
    [this.failures, this.deadline] = [0, Infinity];
  }
}
