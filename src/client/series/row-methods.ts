import type { ColumnOf, Lagged } from "./row-types.js";
import type { KeyOptions } from "./series-options.js";
import { TimeMethods } from "./time-methods.js";
import type { Series } from "./series.js";

/** The methods of `Series` that relate rows to one another, or choose among them. */
export abstract class RowMethods<Row> extends TimeMethods<Row> {
  /** Adds the value `n` rows of the key earlier, as `<column>_lag<n>`; for a negative `n` later, as `<column>_lead<-n>`. */
  lag<const Column extends ColumnOf<Row>, const N extends number>(
    column: Column,
    n: N,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Lagged<Row, Column, N>> {
    return this.call("lag", { column, n }, options);
  }
}
