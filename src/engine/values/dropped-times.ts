// What `invalidTimes: "drop"` costs a table. A survey counts it, since only that sees each row just once.
import type { Column } from "../columns/column.js";
import { quote } from "../errors.js";
import { warn, warnWithCount } from "../warnings.js";
import { msg, option } from "../wording.js";

/** What a partition's survey says of its times. It says nothing where it has no rows, or none is dropped. */
export interface DroppedShare {
  readonly dropped?: "some" | "all";
}

/** Counts the rows of one partition. */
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

  tell(): DroppedShare {
    const { rows, dropped, column } = this;
    warnWithCount("ROWS_DROPPED", `Dropped for an invalid time in the column ${quote(column)}`, dropped);
    return dropped === 0 ? {} : { dropped: dropped < rows ? "some" : "all" };
  }
}

/** A partition that has read no bytes has no say. */
export function warnIfAllDropped(partitions: readonly (DroppedShare & { readonly rowBytes: number })[]): void {
  const filled = partitions.filter(({ dropped, rowBytes }) => dropped !== undefined || rowBytes > 0);
  if (filled.length === 0 || filled.some(({ dropped }) => dropped !== "all")) return;
  warn(
    "ALL_ROWS_DROPPED",
    msg`Every row of a table was dropped for an invalid time. Leave out ${option("invalidTimes")} to see why.`,
  );
}
