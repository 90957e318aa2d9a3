// Whoever called from SQL reads `time_unit`, not `timeUnit`, however late in the query the message arises.
import { SparkflintError } from "../../engine/errors.js";
import type { Query } from "../../engine/plan/plan.js";
import { inSql } from "../../engine/sql/spelling.js";
import type { Warning } from "../../engine/warnings.js";
import { spell } from "../../engine/wording.js";
import type { WorkerRequest } from "./requests.js";
import type { JobSpec } from "../../engine/protocol/job.js";

/** Spells a request's errors and warnings for its caller. Others than SQL's keep their parts, for the client. */
export class CallerSpelling {
  private known: boolean | undefined;

  constructor(private readonly request: WorkerRequest) {}

  error(error: unknown): unknown {
    if (!(error instanceof SparkflintError) || !this.isForSql()) return error;
    return new SparkflintError(error.code, spell(error, inSql), { cause: error.cause });
  }

  warning(warning: Warning): Warning {
    const { parts, ...plain } = warning;
    return parts && this.isForSql() ? { ...plain, message: spell({ parts }, inSql) } : warning;
  }

  /** Asked only once there is a message, since a stage's job must be parsed for it. */
  private isForSql(): boolean {
    return (this.known ??= comesFromSql(this.request));
  }
}

function comesFromSql(request: WorkerRequest): boolean {
  const isSqlPlan = ({ plan }: Query): boolean => plan.some(({ fromSql }) => fromSql);
  if (request.type === "open") return "function" in request.call;
  if (request.type === "run") return request.state.fromSql;
  if (request.type === "stage") return isSqlPlan((JSON.parse(request.job) as JobSpec).query);
  if ("stream" in request) return isSqlPlan(request.stream.query);
  return "query" in request ? isSqlPlan(request.query) : request.type === "sql";
}
