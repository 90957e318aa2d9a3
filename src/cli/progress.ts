import { SingleBar } from "cli-progress";
import type { Progress } from "../client/index.js";

const QUIET_MILLIS = 1500;

/** A bar on stderr, if that is a terminal and the work takes a while. */
export class ProgressBar implements Disposable {
  private readonly begun = Date.now();
  private readonly bar = new SingleBar({
    format: "{bar} {value} of {total} tasks",
    stream: process.stderr,
    clearOnComplete: true,
    linewrap: true,
    barsize: 30,
  });
  private isShown = false;
  private isOver = false;

  readonly onProgress = ({ completedTasks, totalTasks }: Progress): void => {
    if (this.isOver || !process.stderr.isTTY || Date.now() - this.begun < QUIET_MILLIS || totalTasks === 0) return;
    if (!this.isShown) this.bar.start(totalTasks, completedTasks);
    this.isShown = true;
    this.bar.setTotal(totalTasks);
    this.bar.update(completedTasks);
  };

  [Symbol.dispose](): void {
    this.isOver = true;
    if (this.isShown) this.bar.stop();
    this.isShown = false;
  }
}
