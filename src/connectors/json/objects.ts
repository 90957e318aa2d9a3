// Finds the rows in JSON text: objects that follow one another, alone or in arrays.
import { quote } from "../../engine/errors.js";
import { COMMA, LINE_FEED, RETURN } from "../ascii.js";
import { LONGEST_RECORD } from "../text/limits.js";
import type { Scanned } from "../text/pieces.js";
import { CLOSING_BRACKET, DEEPEST, FAULT, OPENING_BRACE, OPENING_BRACKET, Tokens } from "./tokens.js";

/** What the text so far leaves open for the next piece. */
export interface Position {
  readonly place: "outside" | "arrayStart" | "afterItem" | "afterComma";
  /** Outside arrays: a value has ended on the line at hand. */
  readonly lineHasValue: boolean;
  /** The bytes of that line that earlier pieces held. */
  readonly column: number;
}

export const START: Position = { place: "outside", lineHasValue: false, column: 0 };

export interface Fault {
  /** From 0, at the start of the text. */
  readonly line: number;
  /** It follows the name of the line. */
  readonly problem: string;
  /** Whether it is one bad line among lines, after which the scan can go on. */
  readonly isDroppable: boolean;
}

const END_MARK = Buffer.of(0);
/** A word or an escape that the end of a piece has cut is no longer than this. */
const LONGEST_CUT = 10;
/** Between values: byte-order marks of files that were put end to end, and the separator of JSON text sequences. */
const FILLERS = [Buffer.from("\ufeff"), Buffer.of(0x1e)];
/** In place of a position, where the scan ends. */
const STOP = -2;

export class JsonObjects implements Scanned {
  readonly bytes: Buffer;
  readonly tokens: Tokens;
  /** The token of each row's object; -1 for a bad line. */
  readonly rows: number[] = [];
  readonly lines: number[] = [];
  /** By row. One that cannot be dropped is the last row. */
  readonly faults = new Map<number, Fault>();
  /** Some row or array takes more than a line, so the file cannot be cut between lines. */
  spansLines = false;
  hasArray = false;
  usedBytes = 0;
  usedLines = 0;
  private place: Position["place"];
  /** The line on which the last value outside arrays ended. */
  private valueLine: number;
  private readonly length: number;

  constructor(
    texts: readonly Buffer[],
    private readonly endsFile: boolean,
    private readonly start: Position,
  ) {
    this.bytes = Buffer.concat([...texts, END_MARK]);
    this.length = this.bytes.length - 1;
    this.tokens = new Tokens(this.bytes);
    this.place = start.place;
    this.valueLine = start.lineHasValue ? 0 : -1;
    const { tokens } = this;
    for (let at = 0; at !== STOP; at = this.place === "outside" ? this.scanOutside(at) : this.scanInArray(at)) {
      const lineBefore = tokens.line;
      this.usedBytes = at = tokens.skipSpace(at);
      this.usedLines = tokens.line;
      this.spansLines ||= this.place !== "outside" && tokens.line > lineBefore;
      if (at === this.length && (!endsFile || this.place === "outside")) break;
    }
    if (this.length - this.usedBytes > LONGEST_RECORD)
      this.addFault(
        this.usedLines,
        `begins an object that is longer than the limit of ${LONGEST_RECORD >> 20} MB`,
        false,
      );
  }

  get position(): Position {
    return {
      place: this.place,
      lineHasValue: this.valueLine === this.usedLines,
      column: this.columnOf(this.usedBytes),
    };
  }

  private scanOutside(at: number): number {
    const { bytes, tokens } = this;
    const byte = bytes[at];
    if (byte !== OPENING_BRACE) {
      const filler = FILLERS.find((one) => one.equals(bytes.subarray(at, at + one.length)));
      if (filler) return at + filler.length;
    }
    if (this.valueLine === tokens.line) return this.scanRestOfLine(at);
    if (byte !== OPENING_BRACKET) return this.scanRow(at);
    this.hasArray = true;
    this.place = "arrayStart";
    return at + 1;
  }

  /** As in Spark, a comma or a remark may follow a value. More data may not, since it would be lost. */
  private scanRestOfLine(at: number): number {
    const end = this.endOfLine(at);
    const rest = this.bytes.subarray(at, end);
    if (end === this.length && !this.endsFile) return STOP;
    if (rest.includes(OPENING_BRACE)) return this.refuse(at, this.tokens.line, "holds a second object");
    return rest.includes('":') ? this.refuse(at, this.tokens.line, "goes on after its object has ended") : end;
  }

  private scanInArray(at: number): number {
    const byte = this.bytes[at];
    if (byte === CLOSING_BRACKET && this.place !== "afterComma") {
      this.place = "outside";
      this.valueLine = this.tokens.line;
      return at + 1;
    }
    if (this.place !== "afterItem") return this.scanRow(at);
    if (byte !== COMMA) return this.refuse(at, this.tokens.line, this.unexpected(at));
    this.place = "afterComma";
    return at + 1;
  }

  private scanRow(at: number): number {
    const { tokens } = this;
    const { size: token, line } = tokens;
    const end = tokens.scanValue(at);
    if (end === FAULT || this.bytes[at] !== OPENING_BRACE) {
      const mayGoOn = !this.endsFile && (end === FAULT ? tokens.faultAt : end) + LONGEST_CUT >= this.length;
      return mayGoOn ? STOP : this.refuseRow(at, line, end);
    }
    this.rows.push(token);
    this.lines.push(line);
    this.spansLines ||= tokens.line > line;
    if (this.place === "outside") this.valueLine = tokens.line;
    else this.place = "afterItem";
    return end;
  }

  private refuseRow(at: number, line: number, end: number): number {
    const { tokens } = this;
    if (end !== FAULT) {
      const value = this.bytes[at] === OPENING_BRACKET ? "a list" : "a lone value";
      return this.refuse(at, line, `holds ${value} in place of an object`);
    }
    if (tokens.isTooDeep)
      return this.refuse(at, line, `is nested more deeply than the limit of ${DEEPEST} levels`, false);
    const problem = this.unexpected(tokens.faultAt);
    if (tokens.line === line) return this.refuse(at, line, problem);
    // An object that is printed on many lines has its brace alone on the first.
    const isOfManyLines = this.bytes.toString("latin1", at, this.endOfLine(at)).trim() === "{";
    if (isOfManyLines || this.place !== "outside") return this.refuse(at, tokens.line, problem, false);
    return this.refuse(at, line, "is no JSON: its object is not closed by its end-of-input");
  }

  /** Goes on with the next line, where it can. */
  private refuse(at: number, line: number, problem: string, isDroppable = this.place === "outside"): number {
    const end = this.endOfLine(at);
    if (isDroppable && end === this.length && !this.endsFile) return STOP;
    this.addFault(line, problem, isDroppable);
    this.tokens.line = line;
    return isDroppable ? end : STOP;
  }

  private addFault(line: number, problem: string, isDroppable: boolean): void {
    this.faults.set(this.rows.length, { line, problem, isDroppable });
    this.rows.push(-1);
    this.lines.push(line);
  }

  private unexpected(at: number): string {
    const [character = ""] = this.bytes.toString("utf8", at, at + 4);
    const isEnd = at >= this.length || character === "\n" || character === "\r";
    const what = isEnd ? "end-of-input" : `character ${quote(character)}`;
    return `is no JSON at character ${this.columnOf(at) + 1}: Unexpected ${what}`;
  }

  private columnOf(at: number): number {
    const lineFeed = at === 0 ? -1 : this.bytes.lastIndexOf(LINE_FEED, at - 1);
    return lineFeed < 0 ? this.start.column + at : at - lineFeed - 1;
  }

  private endOfLine(from: number): number {
    let at = from;
    while (at < this.length && this.bytes[at] !== LINE_FEED && this.bytes[at] !== RETURN) at++;
    return at;
  }
}
