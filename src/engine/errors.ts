import { shownAs, withoutSecrets } from "./secrets.js";
import { type MessagePart, partsOf, spell, type Wording } from "./wording.js";

export const ERROR_CODES = [
  "INVALID_ARGUMENT",
  "INVALID_DURATION",
  "UNKNOWN_COLUMN",
  "NAME_CLASH",
  "TYPE_MISMATCH",
  "INVALID_TIME",
  "TIME_UNIT_REQUIRED",
  "INVALID_VALUE",
  "INPUT_CHANGED",
  "TOO_LARGE",
  "CANNOT_TRAVEL",
  "FUNCTION_FAILED",
  "MODEL_FAILED",
  "NEEDS_SPARK",
  "JAVA_NOT_FOUND",
  "JAVA_VERSION",
  "SPARK_NOT_FOUND",
  "DRIVER_FAILED",
  "NODE_NOT_FOUND",
  "WORKER_FAILED",
  "VERSION_MISMATCH",
  "UNREACHABLE",
  "UNAUTHENTICATED",
  "SESSION_CLOSED",
  "FILE_NOT_FOUND",
  "ALREADY_EXISTS",
  "WARP10_FAILED",
  "SPARK_ERROR",
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

export interface ErrorDetails {
  readonly cause?: unknown;
  readonly errorClass?: string | undefined;
  readonly sqlState?: string | undefined;
}

const MOST_CHARACTERS = 5000;
/** Of a message that is too long. The cure comes last. */
const KEPT = { start: 3000, end: 1900 };

/** Every failure of ours. Programs branch on `code`; the message names the cause and the cure. */
export class SparkflintError extends Error {
  override readonly name = "SparkflintError";
  readonly code: ErrorCode;
  /** Spark's own error class, where Spark raised the error. */
  readonly errorClass: string | undefined;
  readonly sqlState: string | undefined;
  /** The message in pieces, with the names of options as data, for an interface that spells them its own way. */
  declare readonly parts: readonly MessagePart[];

  constructor(code: ErrorCode, message: Wording, details: ErrorDetails = {}) {
    super(printable(spell(message)), details.cause === undefined ? undefined : { cause: details.cause });
    const parts = partsOf(message).map((part) => (typeof part === "string" ? printable(part) : part));
    // Not enumerable, or a printed error would say everything twice.
    Object.defineProperty(this, "parts", { value: parts });
    this.code = code;
    this.errorClass = details.errorClass;
    this.sqlState = details.sqlState;
  }
}

function printable(text: string): string {
  const message = withoutSecrets(text);
  if (message.length <= MOST_CHARACTERS) return message;
  const gap = ` … (${message.length - KEPT.start - KEPT.end} characters left out) … `;
  // A cut may part a surrogate pair.
  return (message.slice(0, KEPT.start) + gap + message.slice(-KEPT.end)).replace(/\p{Surrogate}/gu, "");
}

/** A user's value as it should appear inside a message. */
export function quote(value: unknown): string {
  let text: string;
  if (typeof value === "string" || (typeof value === "object" && value !== null)) {
    try {
      text = JSON.stringify(value, (name, inner: unknown) =>
        shownAs(name, typeof inner === "bigint" ? `${inner}` : inner),
      );
    } catch {
      text = "a circular object";
    }
  } else {
    text = typeof value === "function" ? "a function" : String(value);
  }
  return text.length > 120 ? `${text.slice(0, 120)}…` : text;
}

const MOST_LISTED = 40;

export function quoteAll(values: readonly unknown[]): string {
  const listed = values.slice(0, MOST_LISTED).map(quote).join(", ");
  return values.length > MOST_LISTED ? `${listed} and ${values.length - MOST_LISTED} more` : listed;
}
