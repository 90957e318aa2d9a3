import type { Column } from "../columns/column.js";
import { doubleColumn } from "../columns/numbers.js";
import { takeColumn } from "../columns/take.js";
import type { Field } from "../types/data-type.js";
import { buildColumn } from "../values/build-column.js";
import type { Status } from "./outcome.js";

/** Gathers rows of JavaScript values, and makes columns of them. NaN becomes null. */
export class ResultRows {
  length = 0;
  private readonly values: unknown[][];

  constructor(private readonly fields: readonly Field[]) {
    this.values = fields.map(() => []);
  }

  /** The last two fields take the status. Those for which the row has no value are null. */
  add(row: readonly unknown[], { status, message }: Status): void {
    const { values } = this;
    for (let at = 0; at < values.length - 2; at++) values[at]!.push(row[at]);
    values[values.length - 2]!.push(status);
    values[values.length - 1]!.push(message);
    this.length++;
  }

  columns(): Column[] {
    return this.fields.map(({ name, type }, at) => {
      const values = this.values[at]!;
      if (type === "double") return doubleColumn(new Float64Array(values.map((value) => (value ?? NaN) as number)));
      if (type !== "string") return buildColumn(values, type, name);
      // Few texts fill many rows, so each is encoded once.
      const distinct = [...new Set(values)];
      const places = new Map(distinct.map((text, place) => [text, place]));
      return takeColumn(buildColumn(distinct, type, name), new Int32Array(values.map((text) => places.get(text)!)));
    });
  }
}
