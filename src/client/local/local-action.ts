import { type Reporter, type Warning, WarningTally } from "../../engine/warnings.js";
import { spelledOut, type WarningHandler } from "../backend/warnings.js";

/** One action of a local session. It tells its warnings as it ends. */
export class LocalAction implements Reporter {
  private readonly warnings = new WarningTally();

  constructor(
    private readonly onWarning: WarningHandler,
    /** Throws once the action is aborted, or its session closed. */
    readonly checkWanted: () => void,
  ) {}

  warn(warning: Warning): void {
    this.warnings.add(warning);
  }

  /** Nothing here times a computation out. */
  progress(): void {}

  end(): void {
    for (const warning of this.warnings.take()) this.onWarning(spelledOut(warning));
  }
}
