// `repeatedTimes: "infer"`: the order of the rows tells which of the two hours each is in.
import { fixedColumn, viewOf } from "../../engine/columns/column.js";
import { concatTables, emptyTable, sliceTable, type Table } from "../../engine/columns/table.js";
import { SparkflintError } from "../../engine/errors.js";
import { formatInstant } from "../../engine/time/calendar.js";
import { type DataType, isIntegral } from "../../engine/types/data-type.js";
import { type Reader, valueReader } from "../../engine/values/read-values.js";
import { msg, option } from "../../engine/wording.js";
import type { PlannedColumn } from "./plan.js";

/** The rows [start, end) of a table, all of which lie in one repeated hour. */
interface Run {
  readonly rows: Table;
  readonly earlier: BigInt64Array;
  readonly later: BigInt64Array;
  readonly start: number;
  readonly end: number;
}

/**
 * Takes the tables of one file in turn. Each has its times as the earlier instant, and in a further last column as the
 * later. Rows are held back until their hour has ended, so the result does not depend on where the tables end.
 */
export class RepeatedHours {
  private held: Table[] = [];
  /** How many more steps between rows have gone forward than back. A file may have its newest row first. */
  private trend = 0;
  private lastTime: bigint | undefined;
  /** How many rows in turn had that time. */
  private lastCycle = 0;

  constructor(
    private readonly columns: readonly PlannedColumn[],
    private readonly path: string,
  ) {}

  settle(table: Table): Table {
    this.held.push(table);
    const [earlier, later] = bothTimes(table);
    const mayGoOn = table.length === 0 || earlier.at(-1) !== later.at(-1);
    return mayGoOn ? emptyTable(this.columns.length) : this.finish();
  }

  finish(): Table {
    const rows = this.held.length === 1 ? this.held[0]! : concatTables(this.held, this.columns.length + 1);
    this.held = [];
    const [earlier, later] = bothTimes(rows);
    const times = earlier.slice();
    for (let start = 0, end = 1; start < rows.length; start = end++) {
      const shift = later[start]! - earlier[start]!;
      if (shift === 0n) {
        this.pass(earlier[start]!);
        continue;
      }
      const isNear = (time: bigint): boolean => time - earlier[start]! < shift && earlier[start]! - time < shift;
      while (end < rows.length && earlier[end] !== later[end] && isNear(earlier[end]!)) end++;
      const [from, to] = this.laterRows({ rows, earlier, later, start, end });
      times.set(later.subarray(from, to), from);
    }
    return { length: rows.length, columns: [fixedColumn(times), ...rows.columns.slice(1, -1)] };
  }

  private pass(time: bigint): void {
    if (this.lastTime !== undefined && time !== this.lastTime) this.trend += time > this.lastTime ? 1 : -1;
    this.lastCycle = time === this.lastTime ? this.lastCycle + 1 : 1;
    this.lastTime = time;
  }

  /** Those of the run that are in the second hour. */
  private laterRows(run: Run): [from: number, to: number] {
    const { earlier, start, end } = run;
    const cycleBefore = this.lastCycle;
    for (let row = start; row < end; row++) this.pass(earlier[row]!);
    const next = earlier[end];
    const ascends = this.trend + (next === undefined ? 0 : next > earlier[end - 1]! ? 1 : -1) >= 0;
    const turn = turningRow(run, ascends) ?? this.middleOfCycle(run, cycleBefore) ?? this.refuse(earlier[start]!);
    return ascends ? [turn, end] : [start, turn];
  }

  /** Rows of one time, as hourly values have, are two halves: one row each, or the same keys in both. */
  private middleOfCycle({ rows, earlier, start, end }: Run, cycleBefore: number): number | undefined {
    const half = (end - start) / 2;
    if (!Number.isInteger(half) || earlier.subarray(start, end).some((time) => time !== earlier[start]))
      return undefined;
    // Where each time has two rows, these are two keys in one hour.
    if (half === 1) return cycleBefore === 2 ? undefined : start + 1;
    const run = sliceTable(rows, start, end);
    const readersOf = (fits: (type: DataType) => boolean): Reader[] =>
      this.columns.flatMap(({ type, time }, index) =>
        !time && fits(type) ? [valueReader(run.columns[index]!, type)] : [],
      );
    const [texts, numbers] = [readersOf((type) => type === "string"), readersOf(isIntegral)];
    const keysOf = (parts: readonly Reader[]): string[] =>
      Array.from({ length: 2 * half }, (_, row) => parts.map((read) => String(read(row))).join("\0"));
    const isKey = (parts: readonly Reader[]): boolean => {
      const keys = keysOf(parts);
      const [first, second] = [new Set(keys.slice(0, half)), new Set(keys.slice(half))];
      return first.size === half && second.size === half && [...second].every((key) => first.has(key));
    };
    // One column may be the key, or all that could be. Beside text that varies, numbers alone fit only by chance.
    const singles = new Set(keysOf(texts)).size > 1 ? texts : numbers;
    return [...singles.map((read) => [read]), texts, [...texts, ...numbers]].some(isKey) ? start + half : undefined;
  }

  private refuse(time: bigint): never {
    const instant = formatInstant(this.columns[0]!.type === "long" ? time : 1000n * time);
    throw new SparkflintError(
      "INVALID_TIME",
      msg`In ${this.path}, the order of the rows does not tell the two hours apart that clocks show from about ${instant} UTC. Put the rows in the order in which they were recorded, or pass ${option("repeatedTimes", "earlier", "later")}.`,
    );
  }
}

function bothTimes({ columns }: Table): [earlier: BigInt64Array, later: BigInt64Array] {
  return [viewOf(columns[0]!, BigInt64Array), viewOf(columns.at(-1)!, BigInt64Array)];
}

/** The row at which the clock turns back. Among several small steps back, as ticks have, it is the one large one. */
function turningRow({ earlier, later, start, end }: Run, ascends: boolean): number | undefined {
  const stepBack = (row: number): bigint => (ascends ? 1n : -1n) * (earlier[row - 1]! - earlier[row]!);
  const turns: number[] = [];
  for (let row = start + 1; row < end; row++) if (stepBack(row) > 0n) turns.push(row);
  const large = turns.filter((row) => 2n * stepBack(row) >= later[start]! - earlier[start]!);
  if (turns.length === 1) return turns[0];
  return large.length === 1 ? large[0] : undefined;
}
