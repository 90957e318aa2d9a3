import * as p from "../../engine/parameters/parameters.js";
import { SOURCE_PARAMETERS } from "../../engine/plan/source.js";
import { formatInstant } from "../../engine/time/calendar.js";
import type { Warning } from "../../engine/warnings.js";
import { instantOf } from "../../engine/values/build-column.js";
import type { Control, Progress, SaveMode } from "../backend/backend.js";
import type { TextOptions } from "../backend/nodes.js";
import type { OneOrMany } from "./row-types.js";
import { onceEach, type WarningHandler } from "../backend/warnings.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import { msg, type Wording } from "../../engine/wording.js";

export interface ActionOptions {
  /** Aborting it cancels the job, and the action rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called about twice a second while Spark runs tasks. */
  readonly onProgress?: (progress: Progress) => void;
  /** Hears each warning once, by the time the action ends. By default the session's `onWarning` does. */
  readonly onWarning?: (warning: Warning) => void;
}

export type TimeUnit = "ns" | "us" | "ms" | "s" | "min" | "h" | "d" | (string & {});

/** Text such as `2024-01-31 09:30`, a Date, or a bigint of nanoseconds. */
export type Instant = string | Date | bigint;

export interface SourceOptions<TimeColumn extends string = string> {
  /** The column that becomes `time`. */
  readonly timeColumn?: TimeColumn;
  /** The unit of a numeric time. For text, `ns` keeps nine decimals. */
  readonly timeUnit?: TimeUnit;
  /** A Java pattern, such as `dd.MM.yyyy HH:mm`, for times that are not ISO 8601. */
  readonly dateFormat?: string;
  /** The zone of times that name none. UTC by default, never the host's. */
  readonly timeZone?: string;
  /** Keeps begin ≤ time < end. */
  readonly begin?: Instant;
  readonly end?: Instant;
  /** Durations by which to move `begin` earlier and `end` later, as for a window's warm-up. */
  readonly expand?: { readonly begin?: string; readonly end?: string };
  readonly columns?: readonly string[];
  /** The column that orders equal times. By default they keep their source order. */
  readonly sequence?: string;
  /** Accepted, but order is always checked. */
  readonly isSorted?: boolean;
  /** What to do with a time that is null, unreadable or out of range. */
  readonly invalidTimes?: "error" | "drop";
}

export interface ClockOptions {
  /** Elapsed time between ticks. */
  readonly frequency: string;
  readonly begin: Instant;
  readonly end: Instant;
  /** Moves the first tick from `begin`, modulo the frequency. */
  readonly offset?: string;
  /** The zone of `begin` and `end`; UTC by default. */
  readonly timeZone?: string;
  /** True by default. */
  readonly endInclusive?: boolean;
  /** The most rows that it may have; a billion by default. */
  readonly maxRows?: number;
}

export interface GeneratorOptions<Column extends string = string> extends ClockOptions {
  readonly seed: number;
  /** False makes the clock a random one. */
  readonly uniform?: boolean;
  /** `[1]` by default. */
  readonly ids?: readonly number[];
  /** The share of the ids that each tick has; 1 by default. */
  readonly ratioOfCycleSize?: number;
  readonly columns?: Readonly<Record<Column, (time: bigint, id: number, random: () => number) => number | null>>;
}

export interface TextFileOptions extends SourceOptions {
  /** Spark DDL, such as `time string, price double`. Without it the types are inferred, which reads the files once more. */
  readonly schema?: string;
}

/** What is not given is detected. */
export interface CsvOptions extends SourceOptions {
  /** Spark DDL for all the columns, or for those to keep. */
  readonly schema?: string;
  /** The types of some columns, as in `{ id: "string" }`. */
  readonly types?: Readonly<Record<string, string>>;
  /** False where no line holds the names. */
  readonly header?: boolean;
  /** The lines above the header. */
  readonly skipLines?: number;
  readonly delimiter?: string;
  readonly decimal?: "." | ",";
  readonly encoding?: string;
  /** Whether `01/02/2024` is in February. */
  readonly dayFirst?: boolean;
  /** The texts for a missing value, beside an empty cell; by default `NA`, `N/A`, `null`, `NaN` and their like. */
  readonly nullValue?: OneOrMany<string>;
  /** What to do with a cell that does not parse: fail, make it null, or drop its row. */
  readonly invalidCells?: "error" | "null" | "drop";
  /** Says that a large file has line breaks in quotes, where its start shows none. */
  readonly multiLine?: boolean;
  /** False keeps the spaces around text that is not in quotes. */
  readonly trim?: boolean;
  /** False keeps the apostrophe before text such as `=1+1`. */
  readonly escapeFormulas?: boolean;
  /** How much of a file's start is looked at; 1 MB by default. */
  readonly sampleBytes?: number;
}

/** The options of a Spark data source, passed on as text. */
export type SparkOptions = Readonly<Record<string, unknown>>;

export interface WriteOptions extends ActionOptions, SparkOptions {
  /** What to do where the target exists; `error` by default. */
  readonly mode?: SaveMode;
  readonly partitionBy?: OneOrMany<string>;
}

/** An options argument, which JavaScript callers may give as anything. */
export function optionsOf(given: unknown, owner: Wording): Arguments {
  if (given === undefined || given === null) return {};
  return p.isRecord(given) ? given : p.refuse(given, msg`${owner}'s options argument`, "an object of named options");
}

/** Parts the options of a series, as JSON, from all the others. */
export function splitSourceOptions(given: unknown, owner: string): [source: Arguments, others: Arguments] {
  const entries = Object.entries(optionsOf(given, owner));
  const isOurs = ([name]: [string, unknown]): boolean => Object.hasOwn(SOURCE_PARAMETERS, name);
  const source = entries
    .filter(isOurs)
    .map(([name, value]) => [name, name === "begin" || name === "end" ? instantText(value) : value]);
  return [Object.fromEntries(source) as Arguments, Object.fromEntries(entries.filter((entry) => !isOurs(entry)))];
}

export function instantText(value: unknown): unknown {
  const nanos = typeof value === "string" ? undefined : instantOf(value);
  return nanos === undefined ? value : `${formatInstant(nanos)}Z`;
}

export function asTextOptions(options: Arguments, owner: Wording): TextOptions {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const asText = (name: string, value: unknown): string =>
    typeof value === "string" || typeof value === "number" || typeof value === "boolean" || typeof value === "bigint"
      ? String(value)
      : p.refuse(value, msg`${owner}'s ${name}`, "text, a number or a boolean");
  return Object.fromEntries(given.map(([name, value]) => [name, asText(name, value)]));
}

/** An optional function of the user's that runs in this process. */
export function listener<Event>(value: unknown, role: Wording): ((event: Event) => void) | undefined {
  if (value !== undefined && typeof value !== "function") return p.refuse(value, role, "a function");
  return value as ((event: Event) => void) | undefined;
}

export function controlOf(given: unknown, owner: string): Control {
  const { signal, onProgress, onWarning } = optionsOf(given, owner);
  if (signal !== undefined && !(signal instanceof AbortSignal))
    return p.refuse(signal, `${owner}'s signal`, "an AbortSignal");
  signal?.throwIfAborted();
  return {
    signal,
    onProgress: listener(onProgress, `${owner}'s onProgress`),
    onWarning: listener(onWarning, `${owner}'s onWarning`),
  };
}

/** Parts the options that every action has from all the others. Queries that share the first part warn as one action. */
export function splitActionOptions(
  given: unknown,
  owner: string,
  ofSession: WarningHandler,
): [action: ActionOptions, others: Arguments] {
  const { signal, onProgress, onWarning, ...others } = optionsOf(given, owner);
  const control = controlOf({ signal, onProgress, onWarning }, owner);
  return [{ ...control, onWarning: onceEach(control?.onWarning ?? ofSession) }, others];
}
