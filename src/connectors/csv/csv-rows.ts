import { quote } from "../../engine/errors.js";
import { msg } from "../../engine/wording.js";
import type { Origin } from "../text/pieces.js";
import type { RawRows } from "../text/row-converter.js";
import type { Verdicts } from "../text/verdicts.js";
import { wayPastHeader } from "./header-rules.js";
import type { CsvPlan } from "./plan.js";
import { UnclosedQuote } from "./record-errors.js";
import type { Records } from "./records.js";
import type { SwallowedRowsTest } from "./swallowed-rows.js";

/** How the plan's columns lie in one file. */
export interface FileLayout {
  /** Where each of the first file's columns stands in this one. */
  readonly places: readonly number[];
  /** The number of cells in a row. */
  readonly width: number;
  readonly hasSwallowedRows: SwallowedRowsTest;
}

/** Row i is the record `rows[i]`. */
export class CsvRows implements RawRows<Records> {
  readonly length: number;

  constructor(
    readonly store: Records,
    private readonly rows: readonly number[],
    private readonly layout: FileLayout,
    private readonly origin: Origin,
    private readonly plan: Pick<CsvPlan, "delimiter" | "header">,
  ) {
    this.length = rows.length;
  }

  checkRows(verdicts: Verdicts): void {
    const { store: records, rows } = this;
    const expected = this.layout.width;
    for (let row = 0; row < rows.length; row++) {
      const record = rows[row]!;
      const width = records.width(record);
      if (width === expected || (width > expected && records.isBlank(record, expected))) continue;
      verdicts.rejectRow(row, () => {
        const text = quote(records.texts(record).join(this.plan.delimiter));
        const linesToRows = width > expected ? this.plan.header?.linesToRows : undefined;
        const cure = linesToRows === undefined ? "" : msg`, ${wayPastHeader(linesToRows)} if the header lacks one`;
        return msg`has ${width} ${width === 1 ? "cell" : "cells"} in place of ${expected}: ${text}. Correct it${cure}`;
      });
      // With too many cells, any of them may be in the wrong column.
      if (width > expected) verdicts.drop(row);
    }
  }

  cellsOf(source: number, verdicts: Verdicts): Int32Array {
    const { store: records, rows } = this;
    const place = this.layout.places[source]!;
    const cells = new Int32Array(rows.length).fill(-1);
    for (let row = 0; row < cells.length; row++) {
      if (place < records.width(rows[row]!)) cells[row] = records.firstCells[rows[row]!]! + place;
      else verdicts.countNull(row);
    }
    return cells;
  }

  nameOf(row: number): string {
    return `${this.origin.path}, ${this.origin.lineName(this.store.lines[this.rows[row]!]!)}`;
  }

  /** An invalid record that holds many rows is always an error, since dropping it would count them as one. */
  checkDroppable(row: number): void {
    const record = this.rows[row]!;
    if (this.layout.hasSwallowedRows(this.store, record))
      throw new UnclosedQuote(this.store.lines[record]!, this.origin);
  }
}
