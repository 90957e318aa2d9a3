import { SparkflintError } from "../../engine/errors.js";
import { isServiceError } from "./channel.js";
import { SparkConnectService } from "./generated/spark/connect/base_pb.js";
import type { Link } from "./link.js";
import { type Cause, errorInfo, serverError, transportError } from "./server-errors.js";
import { causesQuery } from "./spark-3.js";

const DETAILS_MILLIS = 10_000;

/** What to throw for a call that failed with `error`: the reason of its abort, or a `SparkflintError`. */
export async function explainFailure(link: Link, error: unknown, signal: AbortSignal): Promise<unknown> {
  if (signal.aborted) return signal.reason;
  if (!isServiceError(error)) return error;
  const lost = transportError(error, link.server);
  if (lost) return link.policy.finalError?.(error) ?? lost;
  // Spark 3.5 has the class only in the message.
  const { errorId, sqlState, errorClass = /^\[([A-Z][A-Z\d_.]+)\] /.exec(error.details)?.[1] } = errorInfo(error);
  if (errorClass === "INVALID_HANDLE.OPERATION_ABANDONED") {
    return new SparkflintError(
      "SPARK_ERROR",
      `${link.server} has dropped the query, because this client was out of reach or busy for too long. ` +
        "Run it again, or raise the server's spark.connect.execute.manager.detachedTimeout. " +
        "If it was a write, look first whether it has finished.",
      { errorClass, sqlState },
    );
  }
  if (link.isSpark3) return explainOnSpark3(link, { message: error.details, errorClass });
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

async function explainOnSpark3(
  { channel, context, server }: Link,
  { message, errorClass }: Cause,
): Promise<SparkflintError> {
  if (errorClass === "UNRESOLVABLE_TABLE_VALUED_FUNCTION" && message.split("\n")[0]!.includes("`flint_with`")) {
    return new SparkflintError(
      "SESSION_CLOSED",
      `${server} has ended the session, or was restarted. Spark 3.5 keeps 100 sessions at most. Connect again.`,
    );
  }
  const request = { ...context, analyze: causesQuery(message) };
  const response = await channel
    .call(SparkConnectService.method.analyzePlan, request, { millis: DETAILS_MILLIS })
    .catch(() => undefined);
  const type = response?.result.case === "schema" ? response.result.value.schema?.kind : undefined;
  const metadata = type?.case === "struct" ? type.value.fields[0]?.metadata : undefined;
  const causes = metadata ? (JSON.parse((JSON.parse(metadata) as { json: string }).json) as Cause[]) : [];
  // A plan follows the message of an analysis error.
  return serverError(causes.length > 0 ? causes : [{ message: message.replace(/;\n.*/s, ""), errorClass }]);
}
