import { SparkflintError } from "../../engine/errors.js";
import { isServiceError } from "./channel.js";
import { SparkConnectService } from "./generated/spark/connect/base_pb.js";
import type { Link } from "./link.js";
import { type Cause, errorInfo, serverError, transportError } from "./server-errors.js";

const DETAILS_MILLIS = 10_000;

/** What to throw for a call that failed with `error`: the reason of its abort, or a `SparkflintError`. */
export async function explainFailure(link: Link, error: unknown, signal: AbortSignal): Promise<unknown> {
  if (signal.aborted) return signal.reason;
  if (!isServiceError(error)) return error;
  const lost = transportError(error, link.server);
  if (lost) return link.policy.finalError?.(error) ?? lost;
  const { errorId, errorClass, sqlState } = errorInfo(error);
  if (errorClass === "INVALID_HANDLE.OPERATION_ABANDONED") {
    return new SparkflintError(
      "SPARK_ERROR",
      `${link.server} has dropped the query, because this client was out of reach or busy for too long. ` +
        "Run it again, or raise the server's spark.connect.execute.manager.detachedTimeout. " +
        "If it was a write, look first whether it has finished.",
      { errorClass, sqlState },
    );
  }
  const causes = errorId === undefined ? [] : await fetchCauses(link, errorId);
  return serverError(causes.length > 0 ? causes : [{ message: error.details, errorClass, sqlState }]);
}

/** The status carries only the start of the outermost message. A failure here must not hide the error at hand. */
async function fetchCauses({ channel, context }: Link, errorId: string): Promise<Cause[]> {
  const details = await channel
    .call(SparkConnectService.method.fetchErrorDetails, { ...context, errorId }, { millis: DETAILS_MILLIS })
    .catch(() => undefined);
  return (details?.errors ?? []).map(({ message, sparkThrowable }) => ({
    message,
    errorClass: sparkThrowable?.errorClass,
    sqlState: sparkThrowable?.sqlState,
    parameters: sparkThrowable?.messageParameters,
  }));
}
