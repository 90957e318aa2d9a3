// How code that is deep in a task tells the user something, with no parameter passed down to it.
import { mentionsOptions, type MessagePart, partsOf, spell, type Wording } from "./wording.js";
import { holdsMeasures } from "./measures.js";
import { currentTask, inTask } from "./task-context.js";

export const WARNING_CODES = [
  "IGNORED_OPTION",
  "AMBIGUOUS_NAME",
  "SUSPECT_TIME",
  "SUSPECT_FUNCTION",
  "PRECISION_LOST",
  "ROWS_DROPPED",
  "VALUES_NULLED",
  "MIXED_FILES",
  "WARP10_DIFFERS",
  "KEYS_FAILED",
  "ALL_ROWS_DROPPED",
  "SUSPECT_KEY",
  "SUSPECT_LAYOUT",
  "QUERY_FAILED",
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];

/** Something that worked, but may not be what the user meant. Programs branch on `code`. */
export interface Warning {
  readonly code: WarningCode;
  readonly message: string;
  /** How many rows or values it is about, where they were counted. */
  readonly count?: number;
  /** Where the message names options: its pieces, with those names as data. */
  readonly parts?: readonly MessagePart[];
}

/** Who hears from the running task: a worker's pipe, or the action of a local session. */
export interface Reporter {
  warn(warning: Warning): void;
  /** Called very often, so it must be cheap. */
  progress(): void;
}

/** More kinds than this from one task or action would bury the first, and take memory without bound. */
const MOST_WARNINGS = 100;

export function warning(code: WarningCode, message: Wording): Warning {
  return { code, message: spell(message), ...(mentionsOptions(message) && { parts: partsOf(message) }) };
}

/**
 * The user hears equal warnings once for an action, so the message must not hold a row's value. Outside an action, as
 * while a series is built, nobody hears.
 */
export function warn(code: WarningCode, message: Wording): void {
  currentTask().reporter?.warn(warning(code, message));
}

/**
 * Adds to a total, which the user hears as `<label>: <total>.` Count only where each row passes once, as in a
 * connector: an operator also sees the margins of its range, and may run in several passes.
 */
export function warnWithCount(code: WarningCode, label: Wording, count: number): void {
  if (count > 0) currentTask().reporter?.warn({ ...warning(code, label), count });
}

/** Shows that a long computation is alive, so that its worker is not stopped. */
export function reportProgress(): void {
  currentTask().reporter?.progress();
}

/** For work that repeats what has already given its warnings. */
export function withoutWarnings<Result>(body: () => Result): Result {
  return inTask({ reporter: undefined }, body);
}

/** Gathers warnings: equal ones become one, and their counts add up. */
export class WarningTally {
  private readonly byText = new Map<string, Warning>();

  add(warning: Warning): void {
    const key = `${warning.code} ${warning.message}`;
    const known = this.byText.get(key);
    if (known?.count !== undefined) this.byText.set(key, { ...known, count: known.count + (warning.count ?? 0) });
    else if (this.byText.size < MOST_WARNINGS || holdsMeasures(warning)) this.byText.set(key, warning);
  }

  /** Those since the last call. */
  take(): Warning[] {
    const all = [...this.byText.values()];
    this.byText.clear();
    return all;
  }
}
