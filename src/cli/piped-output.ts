// The types of text are detected from its start. But a command prints no more digits than each value takes, so the start
// of its output may look coarser than the rest: whole numbers, empty cells or whole seconds. This watches all of it.

/** How a command's CSV or JSON Lines begins, and one of its lines whose time has more decimals than a timestamp. */
const OUR_START = /^(time[,\n]|\{"time":")/;
const FINE_TIME = /\n(\{"time":")?[\d-]{10}T[\d:]{8}\.\d{7,9}Z/;
const LONGEST_TIME = 48;
/** Any number of this many digits is an int. */
const INT_DIGITS = 9;
const [LINE_FEED, QUOTE, COMMA, MINUS, ZERO, NINE] = [0x0a, 0x22, 0x2c, 0x2d, 0x30, 0x39];

/** What a cell needs of its column's type. Each kind holds those before it. */
const enum Kind {
  empty,
  int,
  long,
  other,
}

/** What the text in a pipe shows of itself, if another command may have written it. */
export class PipedOutput {
  holdsNanoseconds = false;
  /** Of CSV: how many bytes from the start show the widest kind of cell in every column. */
  tellingBytes = 0;

  private start = "";
  private seam = "";
  private position = 0;
  private readonly widest: Kind[] = [];
  private readonly place = { isHeader: true, isQuoted: false, column: 0, digits: 0, isOther: false, isTelling: false };

  add(piece: Buffer): void {
    if (this.start.length < LONGEST_TIME) this.start += piece.toString("latin1", 0, LONGEST_TIME);
    const isOurs = OUR_START.test(this.start);
    if (isOurs && !this.holdsNanoseconds) {
      const text = this.seam + piece.toString("latin1");
      this.holdsNanoseconds = FINE_TIME.test(text);
      this.seam = text.slice(-LONGEST_TIME);
    }
    if (isOurs && !this.start.startsWith("{")) this.readCells(piece);
    this.position += piece.length;
  }

  private readCells(piece: Buffer): void {
    const { place } = this;
    for (let at = 0; at < piece.length; at++) {
      const byte = piece[at]!;
      if (byte >= ZERO && byte <= NINE) place.digits++;
      else if (!place.isQuoted && (byte === COMMA || byte === LINE_FEED)) this.endCell(byte === LINE_FEED, at);
      else if (byte !== MINUS || place.digits > 0) place.isOther = true;
      if (byte === QUOTE) place.isQuoted = !place.isQuoted;
    }
  }

  private endCell(endsLine: boolean, at: number): void {
    const { place, widest } = this;
    const { column, digits, isOther, isHeader } = place;
    const kind = isOther ? Kind.other : digits > INT_DIGITS ? Kind.long : digits > 0 ? Kind.int : Kind.empty;
    if (isHeader) widest.push(Kind.empty);
    else if (kind > widest[column]!) [widest[column], place.isTelling] = [kind, true];
    place.digits = 0;
    place.isOther = false;
    place.column = endsLine ? 0 : column + 1;
    if (!endsLine) return;
    if (place.isTelling) this.tellingBytes = this.position + at + 1;
    place.isHeader = place.isTelling = false;
  }
}
