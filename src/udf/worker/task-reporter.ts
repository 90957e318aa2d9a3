import { type Reporter, type Warning, WarningTally } from "../../engine/warnings.js";
import { FrameKind, type Pipe, writeJson } from "./framing.js";
import type { CallerSpelling } from "./sql-spelling.js";

const PROGRESS_MILLIS = 200;
/** Reading the clock costs as much as a quick row function, so among quick steps it is read less often. */
const MOST_STEPS_UNTIMED = 16;

/** Sends a task's warnings, counts and signs of progress to the bridge. */
export class TaskReporter implements Reporter {
  private readonly unsent = new WarningTally();
  private lastSent = Date.now();
  private lastTimed = 0;
  private stepsUntimed = 0;

  constructor(
    private readonly pipe: Pipe,
    private readonly spelling: CallerSpelling,
  ) {}

  warn(warning: Warning): void {
    this.unsent.add(this.spelling.warning(warning));
  }

  progress(): void {
    if (this.stepsUntimed-- > 0) return;
    const now = Date.now();
    this.stepsUntimed = now === this.lastTimed ? MOST_STEPS_UNTIMED : 0;
    this.lastTimed = now;
    if (now - this.lastSent >= PROGRESS_MILLIS) this.send(this.unsent.take());
  }

  /** Before each frame of rows, since the bridge may stop reading after any of them. */
  flush(): void {
    const warnings = this.unsent.take();
    if (warnings.length > 0) this.send(warnings);
  }

  /** A report with no warnings says only that the worker is alive. */
  private send(warnings: readonly Warning[]): void {
    writeJson(this.pipe, FrameKind.report, warnings);
    this.lastSent = Date.now();
  }
}
