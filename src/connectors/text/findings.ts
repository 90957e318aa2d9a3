import { type Warning, warning, type WarningCode } from "../../engine/warnings.js";
import type { Wording } from "../../engine/wording.js";

/** The rules of detection, beyond the encoding, the delimiter and the types. docs/csv.md tells what each does. */
export const RULES = [
  "title-lines",
  "influx-annotations",
  "repeated-header",
  "rows-under-header",
  "column-levels",
  "row-names",
  "unnamed-columns",
  "area-in-header",
  "json-array",
  "missing-among-numbers",
  "date-and-clock",
  "time-spelling",
  "interval",
  "hour-24",
  "digits-as-dates",
  "zone-in-heading",
  "zone-beside-times",
  "decorated-numbers",
] as const;

export type RuleName = (typeof RULES)[number];

export interface FiredRule {
  readonly name: string;
  /** What it found in these files. */
  readonly found: string;
}

/** What detection has to tell: the rules that fired, and its doubts. */
export class Findings {
  readonly rules: FiredRule[] = [];
  readonly warnings: Warning[] = [];

  fire(name: RuleName, found: string): void {
    this.rules.push({ name, found });
  }

  warn(code: WarningCode, message: Wording): void {
    this.warnings.push(warning(code, message));
  }
}
