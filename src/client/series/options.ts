import * as p from "../../engine/parameters/parameters.js";
import type { Warning } from "../../engine/warnings.js";
import type { Control, Progress } from "../backend/backend.js";
import { defaultLabel } from "../backend/labels.js";
import type { TableNode, TextOptions } from "../backend/nodes.js";
import { onceEach, type WarningHandler } from "../backend/warnings.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import { msg, type Wording } from "../../engine/wording.js";
import type {
  ClockArguments,
  GenerateArguments,
  ReadCsvArguments,
  ReadJsonArguments,
  ReadParquetArguments,
  ReadStreamArguments,
  SourceArguments,
  WriteArguments,
  WriteStreamArguments,
} from "./parameter-types.js";

export interface ActionOptions {
  /** Aborting it cancels the job, and the action rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called about twice a second while Spark runs tasks. */
  readonly onProgress?: (progress: Progress) => void;
  /** Hears each warning once, by the time the action ends. By default the session's `onWarning` does. */
  readonly onWarning?: (warning: Warning) => void;
  /** Names the action's jobs in the Spark UI. By default the action and its operators do. */
  readonly label?: string;
}

export interface SourceOptions<TimeColumn extends string = string> extends SourceArguments {
  readonly timeColumn?: TimeColumn;
}

export type ClockOptions = ClockArguments;

export interface GeneratorOptions<Column extends string = string> extends Omit<GenerateArguments, "columns"> {
  /** For each column, a function of the time, the id and a source of random numbers. */
  readonly columns?: Readonly<Record<Column, (time: bigint, id: number, random: () => number) => number | null>>;
}

export interface ColumnarFileOptions extends SourceOptions, Pick<ReadParquetArguments, "mergeSchema"> {}

export interface TextFileOptions extends SourceOptions, Pick<ReadJsonArguments, "schema"> {}

export interface JsonOptions extends SourceOptions, Omit<ReadJsonArguments, "paths"> {}

export interface CsvOptions extends SourceOptions, Omit<ReadCsvArguments, "paths"> {}

/** The options of a Spark data source, passed on as text. */
export type SparkOptions = Readonly<Record<string, unknown>>;

export interface WriteOptions extends ActionOptions, SparkOptions, Omit<WriteArguments, "format" | "path"> {}

export interface ReadStreamOptions extends SparkOptions, Omit<ReadStreamArguments, "format"> {}

export interface WriteStreamOptions
  extends SparkOptions, Pick<ActionOptions, "onWarning">, Omit<WriteStreamArguments, "format"> {
  /** Aborting it stops the query, and `done()` rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** An options argument, which JavaScript callers may give as anything. */
export function optionsObject(given: unknown, owner: Wording): Arguments {
  if (given === undefined || given === null) return {};
  return p.isRecord(given) ? given : p.refuse(given, msg`${owner}'s options argument`, "an object of named options");
}

/** Those of the options that are declared, and the others. */
export function splitOptions(declared: p.Parameters, options: Arguments): [own: Arguments, others: Arguments] {
  const those = (areOwn: boolean): Arguments =>
    Object.fromEntries(Object.entries(options).filter(([name]) => Object.hasOwn(declared, name) === areOwn));
  return [those(true), those(false)];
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

/** `table` is what the action runs, for its label. */
export function actionControl(given: unknown, owner: string, table?: TableNode): Control {
  const { signal, onProgress, onWarning, label } = optionsObject(given, owner);
  if (signal !== undefined && !(signal instanceof AbortSignal))
    return p.refuse(signal, `${owner}'s signal`, "an AbortSignal");
  signal?.throwIfAborted();
  return {
    signal,
    onProgress: listener(onProgress, `${owner}'s onProgress`),
    onWarning: listener(onWarning, `${owner}'s onWarning`),
    label: p.optional(p.text).parse(label, `${owner}'s label`) ?? defaultLabel(owner, table),
  };
}

/** Separates the options that every action has from the others. Queries that share the former warn as one action. */
export function splitActionOptions(
  given: unknown,
  owner: string,
  ofSession: WarningHandler,
  table?: TableNode,
): [action: ActionOptions, others: Arguments] {
  const { signal, onProgress, onWarning, label, ...others } = optionsObject(given, owner);
  const control = actionControl({ signal, onProgress, onWarning, label }, owner, table);
  return [{ ...control, onWarning: onceEach(control?.onWarning ?? ofSession) }, others];
}
