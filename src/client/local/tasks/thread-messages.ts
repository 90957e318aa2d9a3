// What a thread answers. An error loses its class on the way, so it travels as data.
import { type ErrorCode, SparkflintError } from "../../../engine/errors.js";
import type { Warning } from "../../../engine/warnings.js";
import type { MessagePart } from "../../../engine/wording.js";
import type { TaskResult } from "./task.js";

interface Failure {
  readonly code: ErrorCode;
  readonly parts: readonly MessagePart[];
}

export type Answer = { readonly warnings: readonly Warning[] } & (
  { readonly result: TaskResult } | { readonly failure: Failure }
);

export function toFailure(error: unknown): Failure {
  if (error instanceof SparkflintError) return { code: error.code, parts: error.parts };
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  return {
    code: "WORKER_FAILED",
    parts: [`A worker thread failed. If the cause below is not yours, please report it.\n${detail}`],
  };
}

export function fromFailure({ code, parts }: Failure): SparkflintError {
  return new SparkflintError(code, { parts });
}
