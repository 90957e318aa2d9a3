import { setTimeout as sleep } from "node:timers/promises";
import { fromBinary } from "@bufbuild/protobuf";
import { anyUnpack } from "@bufbuild/protobuf/wkt";
import { type ServiceError, status } from "@grpc/grpc-js";
import { RetryInfoSchema } from "./generated/google/rpc/error_details_pb.js";
import { StatusSchema } from "./generated/google/rpc/status_pb.js";

const FIRST_PAUSE_MILLIS = 50;
/** Short, since a server drops an operation to which no client has come back in five minutes. */
const LONGEST_PAUSE_MILLIS = 3000;

/** Whether the failure is of the connection, or one that the server says will pass. */
export function isTransient(error: ServiceError): boolean {
  if (error.code === status.UNAVAILABLE || error.code === status.CANCELLED) return true;
  if (error.code === status.INTERNAL && /INVALID_CURSOR\.DISCONNECTED|RST_STREAM/.test(error.details)) return true;
  return askedDelayOf(error) !== undefined;
}

/** The milliseconds that the server's `RetryInfo` asks us to wait. */
export function askedDelayOf(error: ServiceError): number | undefined {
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

  constructor(private readonly millis: number) {}

  get isOverdue(): boolean {
    return performance.now() >= this.deadline;
  }

  async pause(error: ServiceError, options: { signal: AbortSignal; ref?: boolean }): Promise<void> {
    if (this.failures === 0) this.deadline = performance.now() + this.millis;
    // Clients that lost the server together should not all come back together.
    const own = Math.min(FIRST_PAUSE_MILLIS * 3 ** this.failures++, LONGEST_PAUSE_MILLIS) * (1 + Math.random() / 4);
    await sleep(Math.max(own, Math.min(askedDelayOf(error) ?? 0, this.millis)), undefined, options);
  }

  /** The server has answered, so the next failure begins another outage. */
  reset(): void {
    [this.failures, this.deadline] = [0, Infinity];
  }
}
