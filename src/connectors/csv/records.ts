// The scanner that cuts delimited text into records and cells. It makes no string and no object for a cell.
import { LINE_FEED, QUOTE, RETURN, SPACE } from "../ascii.js";
import { MOST_CELLS } from "../text/limits.js";

// The values of `Records.quoting`.
export const UNQUOTED = 0;
const QUOTED = 1;
/** In quotes, and with doubled quotes inside. */
export const QUOTED_WITH_QUOTES = 2;

/** In place of the end of a cell whose quote is not closed. */
const UNCLOSED = -1;

/** Delimited text, cut into cells. A record is a line, or several where a quoted cell holds line breaks. */
export class Records {
  count = 0;
  /** Record r has the cells from firstCells[r] up to firstCells[r + 1]. */
  firstCells: Int32Array = new Int32Array(1024);
  /** The line on which each record begins, from 0. */
  lines: Int32Array = new Int32Array(1024);
  /** Cell i is bytes[starts[i], ends[i]), without its quotes. */
  starts: Int32Array = new Int32Array(4096);
  ends: Int32Array = new Int32Array(4096);
  quoting: Int32Array = new Int32Array(4096);
  /** The bytes and the lines that the records take. The rest of the text is the start of a record that goes on. */
  usedBytes = 0;
  usedLines = 0;
  hasQuotedBreak = false;
  /** Set if the rest has a quote that is not closed. */
  openQuoteLine: number | undefined;
  /** More text could not close that quote: line breaks follow it, and then a quote in the middle of a cell. */
  hasStrayQuote = false;
  /** The rest begins with a record of too many cells. */
  isTooWide = false;
  /** The line that the scan has reached. */
  private line = 0;

  /**
   * Unless the text `endsFile`, its last record counts only if a line break ends it. In the first `skippedLines`, a quote
   * that is not closed is text.
   */
  constructor(
    readonly bytes: Buffer,
    private readonly delimiter: number,
    private readonly endsFile: boolean,
    private readonly skippedLines = 0,
  ) {
    let cells = 0;
    // Each turn takes one cell. A file that ends in a delimiter takes one more turn, for the empty cell after it.
    for (let at = 0; at < bytes.length || (endsFile && cells > this.firstCells[this.count]!); at++) {
      if (cells === this.starts.length) {
        if (!this.checkWidth(cells)) return;
        this.growCells();
      }
      this.starts[cells] = at;
      while (bytes[at] === SPACE && delimiter !== SPACE) at++;
      at = bytes[at] === QUOTE ? this.scanQuotedCell(cells, at) : this.scanPlainCell(cells, at);
      if (at === UNCLOSED) return;
      cells++;
      if (bytes[at] === delimiter) continue;

      if (!this.checkWidth(cells)) return;
      // After a last carriage return, a line feed may still come.
      const mayGoOn = at >= bytes.length || (at === bytes.length - 1 && bytes[at] === RETURN);
      if (mayGoOn && !endsFile) return;
      if (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED) at++;
      this.endRecord(cells, at + 1);
    }
  }

  /** The number of its cells. */
  width(record: number): number {
    return this.firstCells[record + 1]! - this.firstCells[record]!;
  }

  lineCount(record: number): number {
    return this.lines[record + 1]! - this.lines[record]!;
  }

  /** Where its first cell's text begins. */
  firstByte(record: number): number {
    return this.starts[this.firstCells[record]!]!;
  }

  texts(record: number): string[] {
    return Array.from({ length: this.width(record) }, (_, place) => this.text(this.firstCells[record]! + place));
  }

  /** Whether its cells from `place` on hold only white space. */
  isBlank(record: number, place = 0): boolean {
    for (let cell = this.firstCells[record]! + place; cell < this.firstCells[record + 1]!; cell++)
      if (!this.isSpace(this.starts[cell]!, this.ends[cell]!)) return false;
    return true;
  }

  text(cell: number): string {
    const text = this.bytes.toString("utf8", this.starts[cell], this.ends[cell]);
    return this.quoting[cell] === QUOTED_WITH_QUOTES ? text.replaceAll('""', '"') : text;
  }

  isQuoted(cell: number): boolean {
    return this.quoting[cell] !== UNQUOTED;
  }

  /** Gives the position of the delimiter or line break that ends the cell. */
  private scanPlainCell(cell: number, from: number): number {
    const end = this.cellEnd(from);
    this.quoting[cell] = UNQUOTED;
    this.ends[cell] = end;
    return end;
  }

  /** The same, for a cell that begins with a quote. */
  private scanQuotedCell(cell: number, opening: number): number {
    const { bytes } = this;
    const closing = this.closingQuote(cell, opening);
    const breaks = this.lineBreaks(opening, closing);
    const end = this.cellEnd(closing + 1);
    // A quote on a later line, with text after it, more likely opens a cell of that line than closes this one.
    const isStray = breaks > 0 && !this.isSpace(closing + 1, end);
    if (isStray || closing === bytes.length) {
      if (this.line < this.skippedLines && (isStray || this.endsFile)) return this.scanPlainCell(cell, opening);
      this.openQuoteLine = this.line;
      this.hasStrayQuote = isStray;
      return UNCLOSED;
    }

    this.line += breaks;
    this.hasQuotedBreak ||= breaks > 0;
    // As in `"Big" Joe`, where the quotes are part of the text.
    const hasTextAfterQuote = end > closing + 1 && bytes.toString("latin1", closing + 1, end).trim() !== "";
    if (hasTextAfterQuote) {
      this.quoting[cell] = UNQUOTED;
      this.ends[cell] = end;
    } else {
      this.starts[cell] = opening + 1;
      this.ends[cell] = closing;
    }
    return end;
  }

  private cellEnd(from: number): number {
    const { bytes, delimiter } = this;
    let at = from;
    for (; at < bytes.length; at++) {
      const byte = bytes[at]!;
      if (byte === delimiter || byte === LINE_FEED || byte === RETURN) break;
    }
    return at;
  }

  /** The length of the text, if there is none. It also notes the cell's `quoting`. */
  private closingQuote(cell: number, opening: number): number {
    const { bytes } = this;
    this.quoting[cell] = QUOTED;
    let at = opening + 1;
    for (; at < bytes.length; at++) {
      if (bytes[at] !== QUOTE) continue;
      if (bytes[at + 1] !== QUOTE) break;
      this.quoting[cell] = QUOTED_WITH_QUOTES;
      at++;
    }
    return at;
  }

  private lineBreaks(from: number, until: number): number {
    const { bytes } = this;
    let breaks = 0;
    for (let at = from; at < until; at++) {
      const byte = bytes[at]!;
      if (byte <= RETURN && (byte === LINE_FEED || (byte === RETURN && bytes[at + 1] !== LINE_FEED))) breaks++;
    }
    return breaks;
  }

  private isSpace(from: number, until: number): boolean {
    for (let at = from; at < until; at++) if (this.bytes[at]! > SPACE) return false;
    return true;
  }

  /** False, with `isTooWide` set, once the open record has too many cells. */
  private checkWidth(cells: number): boolean {
    this.isTooWide = cells - this.firstCells[this.count]! > MOST_CELLS;
    return !this.isTooWide;
  }

  private growCells(): void {
    this.starts = grown(this.starts);
    this.ends = grown(this.ends);
    this.quoting = grown(this.quoting);
  }

  private endRecord(cells: number, usedBytes: number): void {
    if (this.count + 2 > this.firstCells.length) {
      this.firstCells = grown(this.firstCells);
      this.lines = grown(this.lines);
    }
    this.count++;
    this.line++;
    this.firstCells[this.count] = cells;
    this.lines[this.count] = this.line;
    this.usedLines = this.line;
    this.usedBytes = usedBytes;
  }
}

function grown(values: Int32Array): Int32Array {
  const larger = new Int32Array(4 * values.length);
  larger.set(values);
  return larger;
}
