import type { Aggregate, EveryRowPart, Part, Removal, RowTest, StateCodec, States } from "../aggregation/aggregate.js";
import { rowBlamer, type RowBlamer } from "../boundary/failed-row.js";
import { functionRowReader } from "../boundary/rows.js";
import type { Column } from "../columns/column.js";
import { presenceFlags } from "../columns/numbers.js";
import { type Table, takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import type { Schema } from "../types/schema.js";
import type { Bounds } from "../windows/bounds.js";

const UNTESTED = 0;
const PASSED = 1;
const FAILED = 2;

/** The aggregate over only the rows that pass. The predicate may look at any column. */
export function filtered(aggregate: Aggregate, input: Schema, predicate: (row: unknown) => boolean): Aggregate {
  const reads = [...input.keys()];
  const blame = rowBlamer(input);
  // All parts share one test for a table, so that the predicate sees each row once.
  const tests = new WeakMap<Table, RowTest>();
  const testFor = (rows: Table): RowTest => {
    if (!tests.has(rows)) tests.set(rows, rememberingTest(rows, input, predicate, blame));
    return tests.get(rows)!;
  };
  const filterPart = (part: Part): Part => {
    const counts = (rows: Table): RowTest => {
      const [passes, isKnown] = [testFor(rows), countingTest(part, input, rows)];
      return (row) => passes(row) && isKnown(row);
    };
    return "open" in part
      ? { reads, counts, open: (rows, outputs) => new FilteredStates(part.open(rows, outputs), testFor(rows)) }
      : { reads, counts, over: (rows, bounds) => overPassingRows(part, rows, bounds, testFor(rows)) };
  };
  return { ...aggregate, parts: aggregate.parts.map(filterPart) };
}

/** Whether a row counts for a part, that is, is not skipped as missing or by `where`. */
export function countingTest({ reads, counts }: Pick<Part, "reads" | "counts">, input: Schema, rows: Table): RowTest {
  if (counts) return counts(rows);
  const flags = reads.flatMap((index) => presenceFlags(rows.columns[index]!, input[index]!.type) ?? []);
  return (row) => flags.every((present) => present[row] === 1);
}

/** A row is tested only when it is asked for, since one that carries a state has no values to test. */
function rememberingTest(rows: Table, input: Schema, predicate: (row: unknown) => boolean, blame: RowBlamer): RowTest {
  const verdicts = new Uint8Array(rows.length);
  const read = functionRowReader(rows, input, "where's function");
  return (row) => {
    try {
      if (verdicts[row] === UNTESTED) verdicts[row] = predicate(read(row)) ? PASSED : FAILED;
    } catch (error) {
      throw blame(error, rows, row);
    }
    return verdicts[row] === PASSED;
  };
}

function overPassingRows(part: EveryRowPart, rows: Table, { starts, ends }: Bounds, passes: RowTest): Column[] {
  const flags = Uint8Array.from({ length: rows.length }, (_, row) => Number(passes(row)));
  const passedBefore = new Int32Array(rows.length + 1);
  for (let row = 0; row < rows.length; row++) passedBefore[row + 1] = passedBefore[row]! + flags[row]!;
  const renumbered = (bounds: Int32Array): Int32Array => bounds.map((bound) => passedBefore[bound]!);
  return part.over(takeRows(rows, selectionVector(flags)), { starts: renumbered(starts), ends: renumbered(ends) });
}

/** States that skip the rows which fail a test. */
export class FilteredStates implements States {
  readonly removal: Removal | undefined;

  constructor(
    private readonly inner: States,
    private readonly passes: RowTest,
  ) {
    const { removal } = inner;
    this.removal = removal && {
      remove(slot, row) {
        if (passes(row)) removal.remove(slot, row);
      },
      subtract: (slot, other) => removal.subtract(slot, other),
    };
  }

  add(slot: number, row: number): void {
    if (this.passes(row)) this.inner.add(slot, row);
  }

  reserve(count: number): void {
    this.inner.reserve(count);
  }

  clear(slot: number): void {
    this.inner.clear(slot);
  }

  merge(target: number, earlier: number, later: number): void {
    this.inner.merge(target, earlier, later);
  }

  emit(slot: number, output: number): void {
    this.inner.emit(slot, output);
  }

  results(): Column[] {
    return this.inner.results();
  }

  save(slots: Int32Array): Column {
    return this.inner.save(slots);
  }

  load(slot: number, saved: Column, row: number): void {
    this.inner.load(slot, saved, row);
  }

  codec(): StateCodec | undefined {
    return this.inner.codec?.();
  }
}
