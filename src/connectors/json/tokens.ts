// The scanner that cuts a JSON value into tokens. It makes no string and no object for a value.
//
// Like Spark's, it also takes single quotes, NaN and Infinity.
import { APOSTROPHE, COLON, COMMA, LINE_FEED, MINUS, POINT, QUOTE, RETURN, SPACE, ZERO } from "../ascii.js";
import type { Cells } from "../text/cells.js";

export const enum Kind {
  Null,
  Boolean,
  Integer,
  Fraction,
  Text,
  /** Text with a backslash in it. */
  Escaped,
  Object,
  Array,
}

export const OPENING_BRACE = 123;
export const OPENING_BRACKET = 91;
export const CLOSING_BRACKET = 93;
/** In place of the position after a value that is no JSON. */
export const FAULT = -1;
export const DEEPEST = 1000;

const BACKSLASH = 92;
const TAB = 9;
const PLUS = 43;
const NO_KEY = -1;
/** The closing bracket or brace comes two codes after the opening one. */
const TO_CLOSING = 2;
const WORDS = (
  [
    ["true", Kind.Boolean],
    ["false", Kind.Boolean],
    ["null", Kind.Null],
    ...["NaN", "Infinity", "-Infinity", "+Infinity", "+INF", "-INF"].map((word) => [word, Kind.Fraction] as const),
  ] as const
).map(([word, kind]) => ({ bytes: Buffer.from(word), kind }));
const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };
const ESCAPE = /^\\(["'\\/bfnrt]|u[\da-fA-F]{4})/;

/** A value's token comes before those of its members or items. `bytes` must end with a zero, which stops every loop. */
export class Tokens implements Cells {
  size = 0;
  kinds = new Uint8Array(4096);
  /** Token i is bytes[starts[i], ends[i]); text is without its quotes. */
  starts = new Int32Array(4096);
  ends = new Int32Array(4096);
  /** The token after it and all that it holds. */
  nexts = new Int32Array(4096);
  /** For a member of an object: the position of its name in `names`. */
  keys = new Int32Array(4096);
  readonly names: string[] = [];
  /** The line that the scan has reached, from 0. */
  line = 0;
  /** Where the last fault lies. */
  faultAt = 0;
  isTooDeep = false;

  private readonly keysByName = new Map<string, number>();
  /** Where each name stood first, with its quotes. */
  private readonly nameStarts: number[] = [];
  private readonly nameLengths: number[] = [];
  /** The name that last followed each name, and that last began the object under it. Rows mostly repeat those. */
  private readonly guesses: number[] = [NO_KEY, NO_KEY];
  private lastKey = NO_KEY;
  private hasEscape = false;

  constructor(readonly bytes: Buffer) {}

  /** For anything but text, as it was written. */
  text(token: number): string {
    const text = this.bytes.toString("utf8", this.starts[token], this.ends[token]);
    return this.kinds[token] === Kind.Escaped ? unescaped(text) : text;
  }

  isText(token: number): boolean {
    return this.kinds[token] === Kind.Text || this.kinds[token] === Kind.Escaped;
  }

  skipSpace(from: number): number {
    const { bytes } = this;
    for (let at = from; ; at++) {
      const byte = bytes[at]!;
      if (byte > SPACE) return at;
      if (byte === LINE_FEED || (byte === RETURN && bytes[at + 1] !== LINE_FEED && bytes[at + 1] !== 0)) this.line++;
      else if (byte !== SPACE && byte !== TAB && byte !== RETURN) return at;
    }
  }

  /** Gives the position after the value that begins at `at`, or `FAULT`. */
  scanValue(at: number, key = NO_KEY, depth = 0): number {
    const token = this.size++;
    if (token === this.kinds.length) this.grow();
    this.keys[token] = key;
    const byte = this.bytes[at]!;
    let end: number;
    if (byte === QUOTE || byte === APOSTROPHE) {
      end = this.scanText(at);
      this.kinds[token] = this.hasEscape ? Kind.Escaped : Kind.Text;
      this.starts[token] = at + 1;
      this.ends[token] = end - 1;
    } else {
      const isContainer = byte === OPENING_BRACE || byte === OPENING_BRACKET;
      end = isContainer ? this.scanContainer(token, at, depth) : this.scanNumber(token, at);
      this.starts[token] = at;
      this.ends[token] = end;
    }
    this.nexts[token] = this.size;
    return end;
  }

  private scanContainer(token: number, opening: number, depth: number): number {
    const { bytes } = this;
    const isObject = bytes[opening] === OPENING_BRACE;
    const closing = bytes[opening]! + TO_CLOSING;
    this.kinds[token] = isObject ? Kind.Object : Kind.Array;
    if (depth === DEEPEST) {
      this.isTooDeep = true;
      return this.fail(opening);
    }
    let at = this.skipSpace(opening + 1);
    if (bytes[at] === closing) return at + 1;
    let key = this.keys[token]!;
    for (let guess = 2 * key + 3; ; guess = 2 * key + 2) {
      if (isObject) {
        at = this.scanName(at, guess);
        if (at === FAULT) return FAULT;
        key = this.lastKey;
        at = this.skipSpace(at);
        if (bytes[at] !== COLON) return this.fail(at);
        at = this.skipSpace(at + 1);
      }
      at = this.scanValue(at, key, depth + 1);
      if (at === FAULT) return FAULT;
      at = this.skipSpace(at);
      if (bytes[at] === closing) return at + 1;
      if (bytes[at] !== COMMA) return this.fail(at);
      at = this.skipSpace(at + 1);
    }
  }

  /** It leaves the name's key in `lastKey`. */
  private scanName(at: number, guess: number): number {
    const { bytes } = this;
    const guessed = this.guesses[guess]!;
    if (guessed !== NO_KEY) {
      const start = this.nameStarts[guessed]!;
      const length = this.nameLengths[guessed]!;
      let same = 0;
      while (same < length && bytes[at + same] === bytes[start + same]) same++;
      this.lastKey = guessed;
      if (same === length) return at + length;
    }
    if (bytes[at] !== QUOTE && bytes[at] !== APOSTROPHE) return this.fail(at);
    const end = this.scanText(at);
    if (end === FAULT) return FAULT;
    const written = bytes.toString("utf8", at + 1, end - 1);
    this.lastKey = this.guesses[guess] = this.keyOf(this.hasEscape ? unescaped(written) : written, at, end);
    return end;
  }

  private keyOf(name: string, start: number, end: number): number {
    let key = this.keysByName.get(name);
    if (key === undefined) {
      key = this.names.push(name) - 1;
      this.keysByName.set(name, key);
      this.nameStarts.push(start);
      this.nameLengths.push(end - start);
      this.guesses.push(NO_KEY, NO_KEY);
    }
    return key;
  }

  private scanText(opening: number): number {
    const { bytes } = this;
    const quote = bytes[opening]!;
    this.hasEscape = false;
    for (let at = opening + 1; ; at++) {
      const byte = bytes[at]!;
      if (byte === quote) return at + 1;
      if (byte === BACKSLASH) {
        const next = bytes[at + 1];
        if (next !== QUOTE && !ESCAPE.test(bytes.toString("latin1", at, at + 6))) return this.fail(at);
        this.hasEscape = true;
        at++;
      } else if (byte < SPACE && byte !== TAB) {
        return this.fail(at);
      }
    }
  }

  private scanNumber(token: number, start: number): number {
    const { bytes } = this;
    const first = bytes[start] === MINUS ? start + 1 : start;
    let at = bytes[first] === ZERO ? first + 1 : this.skipDigits(first);
    if (at === first) return this.scanWord(token, start);
    let kind = Kind.Integer;
    if (bytes[at] === POINT) {
      kind = Kind.Fraction;
      const decimals = at + 1;
      at = this.skipDigits(decimals);
      if (at === decimals) return this.fail(at);
    }
    // An e in either case.
    if ((bytes[at]! | 32) === 101) {
      kind = Kind.Fraction;
      const exponent = bytes[at + 1] === MINUS || bytes[at + 1] === PLUS ? at + 2 : at + 1;
      at = this.skipDigits(exponent);
      if (at === exponent) return this.fail(at);
    }
    this.kinds[token] = kind;
    return at;
  }

  private skipDigits(from: number): number {
    const { bytes } = this;
    let at = from;
    while (bytes[at]! >= ZERO && bytes[at]! <= ZERO + 9) at++;
    return at;
  }

  private scanWord(token: number, at: number): number {
    const { bytes } = this;
    for (const word of WORDS) {
      let same = 0;
      while (same < word.bytes.length && bytes[at + same] === word.bytes[same]) same++;
      if (same < word.bytes.length) continue;
      this.kinds[token] = word.kind;
      return at + same;
    }
    return this.fail(at);
  }

  private fail(at: number): number {
    this.faultAt = at;
    return FAULT;
  }

  private grow(): void {
    const grown = <Values extends Uint8Array | Int32Array>(values: Values): Values => {
      const larger = new (values.constructor as new (length: number) => Values)(4 * values.length);
      larger.set(values);
      return larger;
    };
    this.kinds = grown(this.kinds);
    this.starts = grown(this.starts);
    this.ends = grown(this.ends);
    this.nexts = grown(this.nexts);
    this.keys = grown(this.keys);
  }
}

function unescaped(text: string): string {
  return text.replace(/\\(?:u(....)|(.))/g, (_, hex: string | undefined, letter: string) =>
    hex === undefined ? (ESCAPES[letter] ?? letter) : String.fromCharCode(parseInt(hex, 16)),
  );
}
