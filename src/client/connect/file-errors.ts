import { existsSync } from "node:fs";
import { hostname } from "node:os";
import { isAbsolute } from "node:path";
import { type ErrorCode, SparkflintError } from "../../engine/errors.js";

const SHARED_STORAGE = "storage that all of Spark's machines share, such as a network folder, HDFS or S3";

/** Which machine looked for a local file in vain, and for what, as the user gave it. */
export interface MissingPath {
  readonly host: string;
  readonly path: string;
}

/** Spark's error, or one that says more where it is about reading a file. `told` is all that the server said. */
export function withFileAdvice(
  error: SparkflintError,
  told: string,
  missingPath: MissingPath | undefined,
): SparkflintError {
  const advised = (code: ErrorCode, message: string): SparkflintError =>
    new SparkflintError(code, message, { errorClass: error.errorClass, sqlState: error.sqlState });

  const missing = onlyOnClient(told, missingPath) ?? missingOnExecutor(told);
  if (missing !== undefined) return advised("FILE_NOT_FOUND", missing);
  if (told.includes("[FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH]")) {
    const cure =
      'Pass a type that holds the values of every file, as in read("parquet", { path, schema }), ' +
      "or read each kind of file as a series of its own.";
    return advised("TYPE_MISMATCH", `${error.message}\n${cure}`);
  }
  if (/is not a Parquet file|Malformed ORC file|Not a valid ORC file/.test(told)) {
    const cure = "Remove the file, or pass over it with read(format, { path, ignoreCorruptFiles: true }).";
    return advised(error.code, `${error.message}\n${cure}`);
  }
  return error;
}

function onlyOnClient(told: string, missingPath: MissingPath | undefined): string | undefined {
  const sought = /\[PATH_NOT_FOUND\] Path does not exist: file:(.*?)\. SQLSTATE/.exec(told)?.[1];
  if (sought === undefined) return undefined;
  const host = missingPath?.host;
  const given = missingPath?.path.replace(/^file:/, "") ?? sought;
  if (!existsSync(given)) return undefined;
  return (
    `${given} is on this machine (${hostname()}), but Spark's driver${host ? ` (${host})` : ""} has no ${sought}. ` +
    (isAbsolute(given) ? "" : "A relative path starts in the driver's working folder, so give the whole path. ") +
    `Spark reads files on its own machines: put the file on ${SHARED_STORAGE}, or start a driver here with connect().`
  );
}

function missingOnExecutor(told: string): string | undefined {
  const path = /File file:(.*?) does not exist/.exec(told)?.[1];
  const host = /\((\S+) executor \w+\)/.exec(told)?.[1];
  const isInScan = host !== undefined || told.includes("[FAILED_READ_FILE.FILE_NOT_EXIST]");
  if (path === undefined || !isInScan || path.includes("/_temporary")) return undefined;
  return (
    `Spark's driver listed ${path}, but an executor${host ? ` (${host})` : ""} cannot find it. ` +
    `On a cluster of several hosts, put the file on ${SHARED_STORAGE}. If it was deleted meanwhile, read the path anew.`
  );
}
