import type fc from "fast-check";
import type { TimeScale } from "../choices.js";
import type { SlowSeries } from "../slow-series.js";

export interface StepContext {
  readonly input: SlowSeries;
  /** The second input, of an operator that has one. */
  readonly other: SlowSeries;
  readonly scale: TimeScale;
  /** A prefix for new columns that no other step has. */
  readonly label: string;
  /** From the least to the greatest time of any series so far. */
  readonly elapsed: bigint;
}

export interface SlowOperator<Choices = unknown> {
  /** What it does to its input's rows and columns. Some kinds of chain take only some of these. */
  readonly effect: "appends" | "projects" | "other";
  readonly inputs?: 2;
  readonly choices: fc.Arbitrary<Choices>;
  /** The call, and the rows that the manual promises for it. Nothing, if the choices do not fit the input. */
  apply(choices: Choices, context: StepContext): SlowSeries | undefined;
}

export function slowOperator<Choices>(operator: SlowOperator<Choices>): SlowOperator<Choices> {
  return operator;
}

export function isSlowOperator(value: unknown): value is SlowOperator {
  return typeof value === "object" && value !== null && "effect" in value && "choices" in value;
}
