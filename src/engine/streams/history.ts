// What an operator keeps of one live input from batch to batch. In time order it is: the past, folded into a few rows
// for each key; pages of rows as they came; and the rows of this batch.
import { concatTables, type Table, tableBytes } from "../columns/table.js";
import type { Folding, MergingDigest } from "../digests/digest.js";
import type { Computation } from "../operators/operator.js";
import { canBeStored } from "../states/state-format.js";
import { sliceSpan } from "../time/rows-in-span.js";
import { ALL_TIME, larger, span, type Span } from "../time/span.js";
import type { Schema } from "../types/schema.js";
import type { HistoryNotes, Store } from "./manifest.js";
import { needsOf, type Port, reduced } from "./needs.js";
import { merged, PageDigests } from "./page-digests.js";
import { arrowFormat, type Page, Pages } from "./pages.js";
import { pastFormat } from "./past-format.js";

/** The past is read and written whole, so its pages only keep one entry from growing without bound. */
const PAST_PAGE_BYTES = 4 << 20;
const UNFOLDED_SHARE = 0.25;

/** The rows of a series that have become final in this batch. */
export interface Flow {
  readonly rows: Table;
  /** With these, all of its rows before this time have come. */
  readonly until: bigint;
}

/** One input of one operator. */
export interface Place {
  readonly name: string;
  readonly operator: Computation;
  readonly port: number;
  readonly ports: number;
  /** With the time as a long of nanoseconds. */
  readonly schema: Schema;
}

export class History implements Port {
  readonly until: bigint;
  private readonly fresh: Table;
  private readonly folding: Folding | undefined;
  private readonly past: Pages;
  private readonly pages: Pages;
  private readonly digests: PageDigests;

  constructor(
    store: Store,
    private readonly place: Place,
    notes: HistoryNotes | undefined,
    flow: Flow,
    private readonly pageBytes: number,
  ) {
    const { name, schema, operator } = place;
    this.until = flow.until;
    this.fresh = flow.rows;
    const folding = operator.folding ?? this.needsFrom(span(0n, 1n))[0]?.digest?.folding;
    this.folding = folding?.states && !canBeStored(folding.states.aggregate, schema.length) ? undefined : folding;
    this.past = new Pages(store, `${name}/past`, pastFormat(schema, this.folding), notes?.past);
    this.pages = new Pages(store, `${name}/rows`, arrowFormat(schema), notes?.pages);
    this.digests = new PageDigests(store, `${name}/digests`, this.pages, notes?.digests);
  }

  /** For digests that other code has made. */
  forgetDigests(): void {
    this.digests.dropBefore(Infinity);
  }

  rowsIn(within: Span): Table {
    return this.joined(
      [...this.slices(this.past, within), ...this.slices(this.pages, within)],
      sliceSpan(this.fresh, within),
    );
  }

  digestOf(digest: MergingDigest, within: Span): Table {
    const { pages } = this;
    // Rows may yet join the last page.
    const whole = pages.all.slice(0, -1).filter(({ first, last }) => first >= within.begin && last < within.end);
    const number = this.needsFrom(span(0n, 1n)).findIndex((need) => need.digest === digest);
    if (whole.length === 0 || number < 0) return reduced(digest, this.rowsIn(within));
    const [start, end] = [whole[0]!.id, whole.at(-1)!.id + 1];
    const before = [...this.slices(this.past, within), ...this.slices(pages, within, ({ id }) => id < start)];
    const after = this.slices(pages, within, ({ id }) => id >= end);
    return merged(digest, [
      reduced(digest, this.joined(before)),
      ...this.digests.between(digest, number, start, end),
      reduced(digest, this.joined(after, sliceSpan(this.fresh, within))),
    ]);
  }

  /** Stores what the spans from `next` on may need, and no more. */
  settle(next: bigint): HistoryNotes {
    const { past, pages, folding } = this;
    const keptFrom = this.needsFrom(span(next, ALL_TIME.end))[0]?.span.begin ?? ALL_TIME.end;
    past.dropBefore(keptFrom);
    pages.dropBefore(keptFrom);
    const foldable = span(keptFrom, larger(keptFrom, this.foldsUntil(next)));
    const folds = folding !== undefined && this.isWorthFolding(foldable);
    const firstPage = pages.all[0];
    if (folds) this.fold(folding, foldable);
    // A first page that has lost rows no longer matches its digests.
    this.digests.dropBefore(pages.all.length === 0 ? Infinity : pages.all[0]!.id + Number(pages.all[0] !== firstPage));
    pages.append(sliceSpan(this.fresh, span(folds ? foldable.end : keptFrom, ALL_TIME.end)), this.pageBytes, keptFrom);
    const notes = { past: past.notes(), pages: pages.notes(), digests: this.digests.notes() };
    return Object.fromEntries(Object.entries(notes).filter(([, list]) => list.length > 0));
  }

  /** Folding writes the whole past again, so a large one waits until its share of new rows has come. */
  private isWorthFolding(within: Span): boolean {
    const bytesOf = (pages: readonly Page[]): number => pages.reduce((sum, { bytes }) => sum + bytes, 0);
    const past = bytesOf(this.past.all);
    const waiting = bytesOf(this.pages.all.filter(({ first }) => first < within.end));
    return past <= this.pageBytes || waiting + tableBytes(sliceSpan(this.fresh, within)) >= UNFOLDED_SHARE * past;
  }

  private fold(folding: Folding, within: Span): void {
    const taken = this.pages.takeBefore(within.end).map((rows) => sliceSpan(rows, within));
    const rows = this.joined(taken, sliceSpan(this.fresh, within));
    if (rows.length === 0) return;
    const earlier = this.past
      .takeBefore(ALL_TIME.end)
      .map((folded) => sliceSpan(folded, span(within.begin, ALL_TIME.end)));
    this.past.append(folding.fold(this.joined(earlier, rows), within.end), PAST_PAGE_BYTES);
  }

  private foldsUntil(next: bigint): bigint {
    if (this.place.operator.folding) return ALL_TIME.end;
    const [first] = this.needsFrom(span(next, next + 1n));
    return first?.digest?.folding ? first.span.end : ALL_TIME.begin;
  }

  private needsFrom(served: Span): ReturnType<typeof needsOf>[number] {
    const { operator, ports, port } = this.place;
    return needsOf(operator, ports, served)[port]!;
  }

  private slices(pages: Pages, within: Span, isChosen: (page: Page) => boolean = () => true): Table[] {
    return pages.all
      .filter((page) => page.last >= within.begin && page.first < within.end && isChosen(page))
      .map((page) => sliceSpan(pages.rowsOf(page), within));
  }

  private joined(tables: readonly Table[], ...more: Table[]): Table {
    return concatTables([...tables, ...more], this.place.schema.length);
  }
}
