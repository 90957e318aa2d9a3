import type { Column } from "../columns/column.js";
import { quote } from "../errors.js";
import { warn, warnWithCount } from "../warnings.js";
import { msg, option } from "../wording.js";

/** Counts the rows of one partition that `invalidTimes: "drop"` costs. Only a survey sees each row just once. */
export class DroppedTimes {
  private rows = 0;
  private dropped = 0;
  private column = "";

  /** `times` has a null for each row that is dropped. */
  add(times: Column, column: string): void {
    this.column = column;
    this.rows += times.length;
    if (times.valid) this.dropped += times.valid.reduce((sum, isValid) => sum + 1 - isValid, 0);
  }

  /** `partitions` is how many the table has. */
  tell(partitions: number): void {
    const { rows, dropped, column } = this;
    warnWithCount("ROWS_DROPPED", `Dropped for an invalid time in the column ${quote(column)}`, dropped);
    if (rows === 0 || dropped < rows) return;
    warn(
      "ALL_ROWS_DROPPED",
      msg`Every row of ${partitions > 1 ? "a partition of " : ""}the table was dropped for an invalid time in the column ${quote(column)}. Leave out ${option("invalidTimes")} to see why.`,
    );
  }
}
