import { currentTask, inTask } from "../task-context.js";
import type { Warning, WarningTally } from "../warnings.js";
import type { Counts } from "./manifest.js";

/** What one bucket says after each batch. The counts are totals since the checkpoint began. Times are decimal text. */
export interface StepReport extends Counts {
  readonly watermark: string | null;
  /** All rows of the result before this time have come out. */
  readonly finalUntil: string | null;
  readonly waitingFor: string | null;
  readonly stateBytes: number;
  /** Those of this batch. */
  readonly warnings: readonly Warning[];
}

/** Keeps a copy of the warnings for the report. No action waits for a stream's tasks, so that is their way to the client. */
export function overhearing<Result>(tally: WarningTally, body: () => Result): Result {
  const { reporter } = currentTask();
  const warn = (warning: Warning): void => {
    tally.add(warning);
    reporter?.warn(warning);
  };
  return inTask({ reporter: { warn, progress: () => reporter?.progress() } }, body);
}
