// What `explain({ analyze: true })` learns from the tasks. A call in a plan is measured if it has the argument
// `measuredAs`, a number that the client has given it.
import { currentTask } from "./task-context.js";
import type { Warning } from "./warnings.js";

/** The code under which measures travel with a task's warnings. No user hears it. */
export const MEASURES_CODE = "MEASURES";

/** One call's share of one task. No two tasks of a job count the same row. */
export interface Measure {
  rowsIn: number[];
  rowsOut: number;
  millis: number;
  /** Of a join: its left rows, and those of them that found a match. */
  probed: number;
  matched: number;
}

export interface TaskMeasures {
  /** Tells one job from another, and `task` one of its tasks from another. A task that runs again says the same. */
  readonly job: number;
  readonly task: string;
  readonly byCall: Readonly<Record<number, Measure>>;
}

export function asWarning(measures: TaskMeasures): Warning {
  return { code: MEASURES_CODE as Warning["code"], message: JSON.stringify(measures) };
}

export function holdsMeasures({ code }: Warning): boolean {
  return (code as string) === MEASURES_CODE;
}

/** A join tells which of the left rows that it was given have a match. It costs nothing unless the join is measured. */
export function noteMatches(isMatched: (leftRow: number) => boolean): void {
  currentTask().onMatches?.(isMatched);
}
