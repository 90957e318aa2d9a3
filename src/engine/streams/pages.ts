// Rows that outlast a batch lie in pages, so that a step reads and writes only those that it touches.
import { toArrowSchema } from "../arrow/export.js";
import { decodeTable, encodePieces } from "../arrow/ipc.js";
import { sortByTime } from "../columns/sort.js";
import { concatTables, type Table, tableBytes, tablePieces } from "../columns/table.js";
import { timesOf } from "../columns/times.js";
import { sliceSpan } from "../time/rows-in-span.js";
import { ALL_TIME, span } from "../time/span.js";
import type { Schema } from "../types/schema.js";
import { type PageNote, readEntry, type Store } from "./manifest.js";

/** Between rows and the bytes of a page. */
export interface PageFormat {
  encode(rows: Table): Uint8Array[];
  decode(bytes: Uint8Array): Table;
}

/** An Arrow IPC stream with these columns. */
export function arrowFormat(schema: Schema): PageFormat {
  return { encode: (rows) => encodePieces(rows, toArrowSchema(schema)), decode: decodeTable };
}

export interface Page {
  readonly id: number;
  readonly first: bigint;
  readonly last: bigint;
  readonly bytes: number;
}

/** Rows join the last page while it is smaller than this, so that the manifest stays short. */
export const PAGE_BYTES = 128 << 10;
/** A page holds up to this many times as much, so that reading the edge of a window reads little beyond it. */
const LARGEST_PAGE = 4;

/** A list of pages, each in time order, and numbered in the order in which their rows came. */
export class Pages {
  private pages: Page[];
  private readonly read = new Map<number, Table>();

  constructor(
    private readonly store: Store,
    private readonly name: string,
    private readonly format: PageFormat,
    notes: readonly PageNote[] = [],
  ) {
    this.pages = notes.map(([id, first, last, bytes]) => ({ id, first: BigInt(first), last: BigInt(last), bytes }));
  }

  get all(): readonly Page[] {
    return this.pages;
  }

  notes(): PageNote[] {
    return this.pages.map(({ id, first, last, bytes }) => [id, String(first), String(last), bytes]);
  }

  rowsOf({ id }: Page): Table {
    if (!this.read.has(id)) this.read.set(id, this.format.decode(readEntry(this.store, `${this.name}/${id}`)));
    return this.read.get(id)!;
  }

  /** Removes the rows before a time, and gives them page by page. */
  takeBefore(time: bigint): Table[] {
    const taken: Table[] = [];
    this.pages = this.pages.flatMap((page) => {
      if (page.first >= time) return [page];
      const rows = this.rowsOf(page);
      taken.push(sliceSpan(rows, span(ALL_TIME.begin, time)));
      if (page.last >= time) return [this.write(page.id, sliceSpan(rows, span(time, ALL_TIME.end)))];
      this.remove(page);
      return [];
    });
    return taken;
  }

  /** Removes the pages that lie wholly before a time, and reads none. */
  dropBefore(time: bigint): void {
    for (const page of this.pages) if (page.last < time) this.remove(page);
    this.pages = this.pages.filter(({ last }) => last >= time);
  }

  /** Adds sorted rows. If they join the last page, it also loses its rows before `keptFrom`. */
  append(rows: Table, pageBytes: number, keptFrom = ALL_TIME.begin): void {
    if (rows.length === 0) return;
    const last = this.pages.at(-1);
    let id = last ? last.id + 1 : 0;
    let added = rows;
    if (last && last.bytes < pageBytes && tableBytes(rows) < LARGEST_PAGE * pageBytes) {
      added = sortByTime(concatTables([sliceSpan(this.rowsOf(last), span(keptFrom, ALL_TIME.end)), rows]));
      id = this.pages.pop()!.id;
    }
    for (const piece of tablePieces(added, LARGEST_PAGE * pageBytes)) this.pages.push(this.write(id++, piece));
  }

  private write(id: number, rows: Table): Page {
    const pieces = this.format.encode(rows);
    this.store.put(`${this.name}/${id}`, pieces);
    this.read.set(id, rows);
    const times = timesOf(rows);
    return { id, first: times[0]!, last: times.at(-1)!, bytes: pieces.reduce((sum, { length }) => sum + length, 0) };
  }

  private remove({ id }: Page): void {
    this.store.remove(`${this.name}/${id}`);
    this.read.delete(id);
  }
}
