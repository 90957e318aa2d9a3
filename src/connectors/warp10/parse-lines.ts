// Warp 10's text format. A line is `time/latitude:longitude/elevation class{labels} value`, where the location may be
// empty. A line that begins with `=` leaves out the name, and belongs to the series of the line before.
import { APOSTROPHE, EQUALS, HASH, LINE_FEED, POINT, SLASH, SPACE } from "../ascii.js";
import { plainDouble, plainLong } from "../digits.js";

export const VALUE_TYPES = ["long", "double", "boolean", "string", "binary"] as const;
export type ValueType = (typeof VALUE_TYPES)[number];

/** Positions in VALUE_TYPES. */
const [LONG, DOUBLE, BOOLEAN, STRING, BINARY] = [0, 1, 2, 3, 4];

/** Points, as columns with room for `capacity`. */
export class Points {
  count = 0;
  /** Longs in the server's unit, as pairs of words. */
  readonly times: Int32Array;
  readonly series: Int32Array;
  /** Positions in VALUE_TYPES. */
  readonly types: Uint8Array;
  /** A long, a double, or 0 or 1, in the same eight bytes. */
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  /** By row, for the few points that have them. */
  readonly texts = new Map<number, string | Uint8Array>();
  readonly locations = new Map<number, string>();
  textBytes = 0;

  constructor(readonly capacity: number) {
    this.times = new Int32Array(2 * capacity);
    this.series = new Int32Array(capacity);
    this.types = new Uint8Array(capacity);
    this.words = new Int32Array(2 * capacity);
    this.doubles = new Float64Array(this.words.buffer);
  }

  /** The times, as a view. */
  ticks(): BigInt64Array {
    return new BigInt64Array(this.times.buffer, 0, this.count);
  }
}

export interface LineSink {
  /** The number of the series that a line has just named. */
  seriesOf(): number;
  /** For a line that cannot be read. */
  fail(line: string): never;
}

/** The doubles that are not plain digits, as Java prints them. */
const OTHER_DOUBLE = /^(NaN|-?Infinity|-?\d+(\.\d+)?[eE][+-]?\d+)$/;

const BATCH_POINTS = 1 << 16;
const BATCH_TEXT_BYTES = 8 << 20;

/** Reads the text of fetches, in pieces that may end anywhere. */
export class LineParser {
  private points = new Points(BATCH_POINTS);
  private rest: Buffer | undefined;
  private series: number | undefined;

  constructor(private readonly sink: LineSink) {}

  /** Gives the sets of points that this piece has filled. `take` gives the rest. */
  push(piece: Buffer): Points[] {
    const bytes = this.rest ? Buffer.concat([this.rest, piece]) : piece;
    const linesEnd = bytes.lastIndexOf(LINE_FEED) + 1;
    this.rest = linesEnd < bytes.length ? bytes.subarray(linesEnd) : undefined;
    const full: Points[] = [];
    for (let at = 0; at < linesEnd;) {
      at = this.readLine(bytes, at) + 1;
      if (this.points.count === BATCH_POINTS || this.points.textBytes > BATCH_TEXT_BYTES) full.push(this.take());
    }
    return full;
  }

  take(): Points {
    const { points } = this;
    this.points = new Points(BATCH_POINTS);
    return points;
  }

  /** Gives the position of the line's end. */
  private readLine(bytes: Buffer, start: number): number {
    if (bytes[start] === LINE_FEED) return start;
    const { points } = this;
    const row = points.count;
    const continuesSeries = bytes[start] === EQUALS;
    const timeStart = continuesSeries ? start + 1 : start;
    let at = timeStart;
    while (bytes[at] !== SLASH && bytes[at] !== LINE_FEED) at++;
    const timeEnd = at;
    while (bytes[at] !== SPACE && bytes[at] !== LINE_FEED) at++;
    const locationEnd = at;
    if (!continuesSeries && bytes[at] === SPACE && bytes[start] !== HASH) {
      at++;
      while (bytes[at] !== SPACE && bytes[at] !== LINE_FEED) at++;
      this.series = this.sink.seriesOf();
    }
    const valueStart = at + 1;
    while (bytes[at] !== LINE_FEED) at++;

    const isRead =
      this.series !== undefined && valueStart < at && plainLong(bytes, timeStart, timeEnd, points.times, row);
    if (!isRead || !readValue(bytes, valueStart, at, points, row)) this.sink.fail(bytes.toString("utf8", start, at));
    // No location is just two slashes.
    if (locationEnd > timeEnd + 2) points.locations.set(row, bytes.toString("latin1", timeEnd + 1, locationEnd));
    points.series[points.count++] = this.series!;
    return at;
  }
}

/** False for text that is no value. */
function readValue(bytes: Buffer, start: number, end: number, points: Points, row: number): boolean {
  points.types[row] = LONG;
  if (plainLong(bytes, start, end, points.words, row)) return true;
  points.types[row] = DOUBLE;
  const double = plainDouble(bytes, start, end, POINT);
  points.doubles[row] = double;
  if (!Number.isNaN(double)) return true;

  const text = bytes.toString("latin1", start, end);
  if (OTHER_DOUBLE.test(text)) {
    points.doubles[row] = Number(text);
  } else if (text === "T" || text === "F") {
    points.types[row] = BOOLEAN;
    points.words[2 * row] = Number(text === "T");
  } else if (bytes[start] === APOSTROPHE && bytes[end - 1] === APOSTROPHE && text.length > 1) {
    const decoded = percentDecoded(text.slice(1, -1));
    if (decoded === undefined) return false;
    points.types[row] = STRING;
    points.texts.set(row, decoded);
  } else if (text.startsWith("b64:")) {
    points.types[row] = BINARY;
    points.texts.set(row, Buffer.from(text.slice(4), "base64url"));
  } else return false;
  points.textBytes += text.length;
  return true;
}

/** Undefined where an escape is cut short, or the bytes are no UTF-8. */
function percentDecoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
