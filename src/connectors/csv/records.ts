import { MOST_CELLS } from "./limits.js";

const [QUOTE, LINE_FEED, RETURN, SPACE] = [34, 10, 13, 32];

/** Delimited text, cut into cells. Cell i is bytes[starts[i], ends[i]), without its quotes. */
export class Records {
  count = 0;
  /** Record r has the cells from firsts[r] up to firsts[r + 1], and begins `lines[r]` lines into the text. */
  firsts: Int32Array = new Int32Array(1024);
  lines: Int32Array = new Int32Array(1024);
  starts: Int32Array = new Int32Array(4096);
  ends: Int32Array = new Int32Array(4096);
  /** 1 for a cell in quotes; 2 if it also holds doubled ones. */
  quoting: Int32Array = new Int32Array(4096);
  /** The bytes and the lines that the records take. What follows is the start of a record that goes on. */
  usedBytes = 0;
  usedLines = 0;
  hasQuotedBreak = false;
  /** Set if the text that follows the records has a quote that is not closed. */
  openQuoteLine: number | undefined;
  /** No more text can close it: it is followed by lines, and then by a quote in the middle of a cell. */
  hasStrayQuote = false;
  /** The next record has too many cells. */
  isTooWide = false;

  /**
   * Unless the text `isWhole`, its last record counts only if a line break ends it. In the first `skippedLines`, a quote
   * that is not closed is text.
   */
  constructor(
    readonly bytes: Buffer,
    private readonly delimiter: number,
    isWhole: boolean,
    skippedLines = 0,
  ) {
    let cells = 0;
    for (let at = 0, line = 0; at < bytes.length || (isWhole && cells > this.firsts[this.count]!); at++) {
      if (cells === this.starts.length) {
        if (!this.fits(cells)) return;
        [this.starts, this.ends, this.quoting] = [grown(this.starts), grown(this.ends), grown(this.quoting)];
      }
      let opening = at;
      while (bytes[opening] === SPACE && delimiter !== SPACE) opening++;
      this.starts[cells] = at;
      this.quoting[cells] = 0;
      if (bytes[opening] === QUOTE) {
        const closing = this.closingQuote(opening, cells);
        const breaks = this.breaksIn(opening, closing);
        at = this.cellEnd(closing + 1);
        // Such a quote more likely opens a later cell, and the lines before it are rows.
        this.hasStrayQuote = breaks > 0 && !this.isSpace(closing + 1, at);
        if (closing < bytes.length && !this.hasStrayQuote) {
          line += breaks;
          this.hasQuotedBreak ||= breaks > 0;
          // With more text after the closing quote, the quotes are part of the text.
          if (at > closing + 1 && bytes.toString("latin1", closing + 1, at).trim() !== "") this.quoting[cells] = 0;
          else this.starts[cells] = opening + 1;
          this.ends[cells] = this.quoting[cells] === 0 ? at : closing;
        } else if (line < skippedLines && (isWhole || this.hasStrayQuote)) {
          [this.quoting[cells], this.hasStrayQuote] = [0, false];
          this.ends[cells] = at = this.cellEnd(opening);
        } else {
          this.openQuoteLine = line;
          return;
        }
      } else {
        this.ends[cells] = at = this.cellEnd(opening);
      }
      cells++;
      if (bytes[at] === delimiter) continue;
      if (!this.fits(cells) || (!isWhole && at >= bytes.length - Number(bytes[at] === RETURN))) return;
      if (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED) at++;
      this.endRecord(cells, ++line, at + 1);
    }
  }

  widthOf(record: number): number {
    return this.firsts[record + 1]! - this.firsts[record]!;
  }

  text(cell: number): string {
    const text = this.bytes.toString("utf8", this.starts[cell], this.ends[cell]);
    return this.quoting[cell] === 2 ? text.replaceAll('""', '"') : text;
  }

  textsOf(record: number): string[] {
    return Array.from({ length: this.widthOf(record) }, (_, index) => this.text(this.firsts[record]! + index));
  }

  /** Whether its cells from `index` on hold only white space. */
  isBlank(record: number, index = 0): boolean {
    for (let cell = this.firsts[record]! + index; cell < this.firsts[record + 1]!; cell++)
      if (!this.isSpace(this.starts[cell]!, this.ends[cell]!)) return false;
    return true;
  }

  /** Where its first cell's text begins. */
  startOf(record: number): number {
    return this.starts[this.firsts[record]!]!;
  }

  private isSpace(from: number, until: number): boolean {
    for (let at = from; at < until; at++) if (this.bytes[at]! > SPACE) return false;
    return true;
  }

  private fits(cells: number): boolean {
    this.isTooWide = cells - this.firsts[this.count]! > MOST_CELLS;
    return !this.isTooWide;
  }

  private breaksIn(from: number, until: number): number {
    const { bytes } = this;
    let breaks = 0;
    for (let at = from; at < until; at++) {
      const byte = bytes[at]!;
      if (byte <= RETURN && (byte === LINE_FEED || (byte === RETURN && bytes[at + 1] !== LINE_FEED))) breaks++;
    }
    return breaks;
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

  private closingQuote(opening: number, cell: number): number {
    const { bytes } = this;
    this.quoting[cell] = 1;
    let at = opening + 1;
    for (; at < bytes.length; at++) {
      if (bytes[at] !== QUOTE) continue;
      if (bytes[at + 1] !== QUOTE) break;
      this.quoting[cell] = 2;
      at++;
    }
    return at;
  }

  private endRecord(cells: number, lines: number, bytes: number): void {
    if (this.count + 2 > this.firsts.length) [this.firsts, this.lines] = [grown(this.firsts), grown(this.lines)];
    this.firsts[++this.count] = cells;
    this.lines[this.count] = this.usedLines = lines;
    this.usedBytes = bytes;
  }
}

function grown(values: Int32Array): Int32Array {
  const larger = new Int32Array(4 * values.length);
  larger.set(values);
  return larger;
}
