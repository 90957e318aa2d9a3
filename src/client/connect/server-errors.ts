import { fromBinary } from "@bufbuild/protobuf";
import { anyUnpack } from "@bufbuild/protobuf/wkt";
import { type ServiceError, status } from "@grpc/grpc-js";
import { ERROR_CODES, type ErrorCode, SparkflintError } from "../../engine/errors.js";
import { type MessagePart, msg, option, type Wording } from "../../engine/wording.js";
import { type MissingPath, withFileAdvice } from "./file-errors.js";
import { ErrorInfoSchema } from "./generated/google/rpc/error_details_pb.js";
import { StatusSchema } from "./generated/google/rpc/status_pb.js";

/** One exception of the server's chain of causes, outermost first. */
export interface Cause {
  readonly message: string;
  readonly errorClass?: string | undefined;
  readonly sqlState?: string | undefined;
  /** The error's message parameters. The bridge puts facts of its own among them, as JSON. */
  readonly parameters?: Readonly<Record<string, string>> | undefined;
}

/** The bridge's `Failure`. */
interface Failure {
  readonly code: string;
  readonly message: string;
  readonly parts?: readonly MessagePart[];
}

/** A schema comes as protobuf, whose decoder stops at 100 messages within each other. A struct takes three. */
const DEEPEST_NESTING = 31;

const OTHER_MODES = option("mode", "overwrite", "append");

const KNOWN_CLASSES: readonly (readonly [RegExp, ErrorCode, Wording])[] = [
  [
    /^(PATH_NOT_FOUND|FAILED_READ_FILE\.FILE_NOT_EXIST)/,
    "FILE_NOT_FOUND",
    "Check the path, which is read on Spark's machines.",
  ],
  [/^PATH_ALREADY_EXISTS/, "ALREADY_EXISTS", msg`Choose another path, or pass ${OTHER_MODES}.`],
  [/^TABLE_OR_VIEW_ALREADY_EXISTS/, "ALREADY_EXISTS", msg`A write takes ${OTHER_MODES}.`],
  [/^TEMP_TABLE_OR_VIEW_ALREADY_EXISTS/, "ALREADY_EXISTS", "createTempView takes replace: true."],
  [/^(UNRESOLVED_COLUMN|COLUMN_NOT_FOUND)/, "UNKNOWN_COLUMN", ""],
  [/^COLUMN_ALREADY_EXISTS/, "NAME_CLASH", ""],
  [/^INVALID_HANDLE\.SESSION_/, "SESSION_CLOSED", "The server has ended the session: connect again."],
  [
    /^PARQUET_TYPE_(ILLEGAL|NOT_SUPPORTED|NOT_RECOGNIZED)/,
    "TYPE_MISMATCH",
    'Spark cannot read a column of this type. Save it as text, or leave it out of read("parquet", { path, schema }).',
  ],
  [/^MALFORMED_RECORD_IN_PARSING/, "INVALID_VALUE", "Correct the row, or pass a schema that fits it."],
];

/** What Spark says of an error beside its message: `errorId`, `errorClass`, `sqlState`. */
export function errorInfo(error: ServiceError): Readonly<Record<string, string | undefined>> {
  const [details] = error.metadata.get("grpc-status-details-bin");
  if (!(details instanceof Uint8Array)) return {};
  return (
    fromBinary(StatusSchema, details)
      .details.map((packed) => anyUnpack(packed, ErrorInfoSchema))
      .find(Boolean)?.metadata ?? {}
  );
}

/** The error for a call that never got Spark's answer, if that is what happened. */
export function transportError(error: ServiceError, server: string): SparkflintError | undefined {
  const reason = error.details.replace(/ Resolution note:.*| \(\d{4}-\d\d-\d\dT.*?\)/g, "").trim();
  if (error.code === status.INTERNAL && reason.includes("maximum recursion depth")) {
    return new SparkflintError(
      "TOO_LARGE",
      `A column is nested more deeply than the limit of ${DEEPEST_NESTING} levels. In JSON, give it the type string in the option schema; else leave it out in SQL.`,
    );
  }
  switch (error.code) {
    case status.UNAUTHENTICATED:
    case status.PERMISSION_DENIED:
      return new SparkflintError(
        "UNAUTHENTICATED",
        `${server} refused the client: ${reason}. Put the right token in the URL: sc://host:port/;token=…`,
      );
    case status.UNAVAILABLE:
    case status.DEADLINE_EXCEEDED:
    case status.UNIMPLEMENTED:
    case status.CANCELLED:
      return new SparkflintError(
        "UNREACHABLE",
        `Cannot reach Spark Connect at ${server}. Check that it runs, and the URL's host, port and use_ssl. The cause: ${reason}`,
      );
    case status.RESOURCE_EXHAUSTED:
      return new SparkflintError(
        "TOO_LARGE",
        `The request is too large for ${server}: ${reason}. Rows from fromRows and fromArrow travel with the query; put that many in a Parquet file.`,
      );
    default:
      return undefined;
  }
}

/** One error from a chain of causes, without Spark's wrappers, plans and stacks. */
export function serverError(causes: readonly Cause[]): SparkflintError {
  const failure = factAmong<Failure>(causes, "sparkflint.failure") ?? raisedInText(causes);
  const ourCode = ERROR_CODES.find((known) => known === failure?.code);
  if (failure && ourCode) {
    // Our evaluator of expressions fails as Spark's own would, with Spark's class first.
    const errorClass = ourCode === "SPARK_ERROR" ? /^\[([A-Z_.]+)\]/.exec(failure.message)?.[1] : undefined;
    return new SparkflintError(ourCode, failure.parts ? { parts: failure.parts } : failure.message, { errorClass });
  }
  if (causes.some(({ message }) => message.includes("is bigger than spark.driver.maxResultSize"))) {
    return new SparkflintError(
      "TOO_LARGE",
      "The result is larger than spark.driver.maxResultSize. Read the rows with batches(), write them to files, or raise that setting.",
    );
  }
  const telling = causes.filter(
    ({ message }, index) => index === causes.length - 1 || !message.startsWith("Job aborted"),
  );
  const ruleFor = ({ errorClass = "" }: Cause): (typeof KNOWN_CLASSES)[number] | undefined =>
    KNOWN_CLASSES.find(([form]) => form.test(errorClass));
  const main = telling.find(ruleFor) ?? telling.findLast(({ errorClass }) => errorClass) ?? telling[0]!;
  const [, code = "SPARK_ERROR", cure = cureForKafka(main) ?? cureForTypes(main)] = ruleFor(main) ?? [];
  const texts = telling.map(({ message }) => withoutParserAdvice(withoutPlan(withoutStack(message))));
  const distinct = texts.filter((text, index) => !texts.slice(0, index).some((earlier) => earlier.includes(text)));
  const message = msg`${distinct.join("\nBecause: ")}${cure && msg`\n${cure}`}`;
  const error = new SparkflintError(code, message, { errorClass: main.errorClass, sqlState: main.sqlState });
  const told = causes.map((cause) => cause.message).join("\n");
  return withFileAdvice(error, told, factAmong<MissingPath>(causes, "sparkflint.missingPath"));
}

function cureForKafka({ message }: Cause): Wording | undefined {
  if (!message.includes("Failed to find data source: kafka")) return undefined;
  return "Give connect's packages, or submit's --packages, org.apache.spark:spark-sql-kafka-0-10_2.13 in Spark's version.";
}

/** Spark's errors about types know nothing of nanoseconds, nor of how a file was read. */
function cureForTypes({ errorClass = "", message }: Cause): Wording {
  if (!/^(DATATYPE_MISMATCH|CAST_INVALID_INPUT)/.test(errorClass)) return "";
  const said = withoutPlan(withoutStack(message));
  const isLongAsTime = /"BIGINT"|'\d{18,19}'/.test(said) && /\b(TIMESTAMP|DATE)\b|'\d{4}-\d\d/.test(said);
  if (isLongAsTime) return "A time that is a BIGINT counts nanoseconds. Write flint_timestamp(time) in its place.";
  const isTextAsNumber = /type "STRING" cannot be cast to "(BIGINT|INT|DOUBLE|DECIMAL)/.test(said);
  return isTextAsNumber ? msg`If it is from CSV or JSON, give its column the type double in ${option("types")}.` : "";
}

/** What the bridge has put under this name, in the innermost cause that has it. */
function factAmong<Fact>(causes: readonly Cause[], name: string): Fact | undefined {
  const json = causes.findLast(({ parameters }) => parameters?.[name] !== undefined)?.parameters?.[name];
  return json === undefined ? undefined : (JSON.parse(json) as Fact);
}

/** An error of ours that has only its text: one from SQL's `raise_error`, or from a server that sends no details. */
function raisedInText(causes: readonly Cause[]): Failure | undefined {
  for (const { message } of causes.toReversed()) {
    const [, code, text] = /\[SPARKFLINT\.([A-Z\d_]+)\] (.*)/s.exec(message) ?? [];
    if (code && text !== undefined)
      return { code, message: withoutStack(text).replace(/( SQLSTATE: P0001)?(; line \d+ pos \d+)?;?$/, "") };
  }
  return undefined;
}

/** A JVM's frames start with a tab; a worker's own, which are kept, with spaces. */
function withoutStack(message: string): string {
  return message.replace(/\n(\tat |\nDriver stacktrace:|\nJVM stacktrace:).*/s, "").trim();
}

function withoutPlan(message: string): string {
  return message.replace(/(SQLSTATE: \w{5}[^\n]*?);\n.*/s, "$1");
}

/** Our readers have no option `mode`. Spark parses each line of JSON alone, so to it every one is line 1. */
function withoutParserAdvice(message: string): string {
  return message
    .replace(/\nParse Mode: FAILFAST\..*'PERMISSIVE'\. */, " ")
    .replace(/\n? at \[Source: UNKNOWN; line: 1, column: (\d+)\]/g, " (character $1 of its line)");
}
