import { SparkflintError } from "../errors.js";
import type { Field } from "../types/data-type.js";
import type { Wording } from "../wording.js";

/** An operator needs numbers of a column that holds decorated ones. The planner catches it, and converts the column. */
export class NumbersAsText extends SparkflintError {
  constructor(
    message: Wording,
    readonly column: Field,
  ) {
    super("TYPE_MISMATCH", message);
  }
}
