import type { Column } from "../columns/column.js";
import { doubleColumn } from "../columns/numbers.js";
import { takeColumn } from "../columns/take.js";
import type { Field } from "../types/data-type.js";
import { buildColumn } from "../values/build-column.js";
import type { Status } from "./outcome.js";

/** Gathers one column's values. Undefined is null. */
interface Gatherer {
  add(value: unknown): void;
  column(): Column;
}

/** Most results are doubles, which in a typed array cost the heap nothing. NaN is null. */
class Doubles implements Gatherer {
  private values = new Float64Array(256);
  private length = 0;

  add(value: unknown): void {
    if (this.length === this.values.length) {
      const earlier = this.values;
      this.values = new Float64Array(2 * earlier.length);
      this.values.set(earlier);
    }
    this.values[this.length++] = (value ?? NaN) as number;
  }

  column(): Column {
    return doubleColumn(this.values.subarray(0, this.length));
  }
}

/** Few texts fill many rows, so each is encoded once. */
class Texts implements Gatherer {
  private readonly distinct = new Map<unknown, number>();
  private readonly places: number[] = [];

  constructor(private readonly name: string) {}

  add(value: unknown): void {
    if (!this.distinct.has(value)) this.distinct.set(value, this.distinct.size);
    this.places.push(this.distinct.get(value)!);
  }

  column(): Column {
    return takeColumn(buildColumn([...this.distinct.keys()], "string", this.name), new Int32Array(this.places));
  }
}

function gathererOf({ name, type }: Field): Gatherer {
  if (type === "double") return new Doubles();
  if (type === "string") return new Texts(name);
  const values: unknown[] = [];
  return { add: (value) => values.push(value), column: () => buildColumn(values, type, name) };
}

/** Gathers rows of JavaScript values, and makes columns of them. */
export class ResultRows {
  length = 0;
  private readonly gatherers: Gatherer[];

  constructor(fields: readonly Field[]) {
    this.gatherers = fields.map(gathererOf);
  }

  /** The last two fields take the status. Those for which the row has no value are null. */
  add(row: readonly unknown[], { status, message }: Status): void {
    const { gatherers } = this;
    for (let at = 0; at < gatherers.length - 2; at++) gatherers[at]!.add(row[at]);
    gatherers[gatherers.length - 2]!.add(status);
    gatherers[gatherers.length - 1]!.add(message);
    this.length++;
  }

  columns(): Column[] {
    return this.gatherers.map((gatherer) => gatherer.column());
  }
}
