// Numbers from and to ASCII, with no string or bigint made for the usual ones.
import { WORD } from "../engine/columns/word.js";
import { MINUS, POINT, ZERO } from "./ascii.js";

/** The powers of ten that a double holds exactly. */
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const BILLION = 1e9;

/** `[-]digits[<point>digits]` as the nearest double; NaN for any other text. */
export function plainDouble(bytes: Buffer, start: number, end: number, point: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let unscaled = 0;
  let pointAt = -1;
  for (let at = first; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit >= 0 && digit <= 9) unscaled = unscaled * 10 + digit;
    else if (bytes[at] === point && pointAt < 0) pointAt = at;
    else return NaN;
  }
  const digits = end - first - (pointAt < 0 ? 0 : 1);
  if (digits <= 0) return NaN;
  const decimals = pointAt < 0 ? 0 : end - pointAt - 1;
  // Two exact doubles give a correctly rounded quotient.
  if (unscaled <= Number.MAX_SAFE_INTEGER && decimals < POWERS.length)
    return (first > start ? -unscaled : unscaled) / POWERS[decimals]!;
  const text = bytes.toString("latin1", start, end);
  return Number(point === POINT ? text : text.replace(String.fromCharCode(point), "."));
}

/** Stores `[-]digits` as the two words of a long. False for any other text, and for a number past 64 bits. */
export function plainLong(bytes: Buffer, start: number, end: number, words: Int32Array, row: number): boolean {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (end <= first || end - first > 19) return false;
  // The last six digits, and those before them.
  let upper = 0;
  let lower = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit < 0 || digit > 9) return false;
    if (at < end - 6) upper = upper * 10 + digit;
    else lower = lower * 10 + digit;
  }
  return first > start ? storeLong(-upper, 1e6, -lower, words, row) : storeLong(upper, 1e6, lower, words, row);
}

/** Stores count × factor + rest, exactly, for a factor of a million at most. False if that is past 64 bits. */
export function storeLong(count: number, factor: number, rest: number, words: Int32Array, row: number): boolean {
  const upper = Math.floor(count / WORD);
  const low = (count - upper * WORD) * factor + rest;
  const carry = Math.floor(low / WORD);
  const high = upper * factor + carry;
  words[2 * row] = low - carry * WORD;
  words[2 * row + 1] = high;
  return (high | 0) === high;
}

/** Writes the long in two words as digits, and gives the position after them. */
export function writeLong(low: number, high: number, bytes: Uint8Array, start: number): number {
  let at = start;
  let lower = low >>> 0;
  let upper = high;
  if (high < 0) {
    bytes[at++] = MINUS;
    // Negates both words, in two's complement.
    upper = lower === 0 ? -high : ~high;
    lower = -lower >>> 0;
  }
  // The size is top × 2^48 + middle × 2^32 + lower. To count its billions with no product past 2^53, each power is split:
  // 2^48 is 281,474 billion and 976,710,656, and 2^32 is 4 billion and 294,967,296.
  const top = upper >>> 16;
  const middle = upper & 0xffff;
  const sum = top * 976_710_656 + middle * 294_967_296 + lower;
  const carried = Math.floor(sum / BILLION);
  const billions = top * 281_474 + middle * 4 + carried;
  const quintillions = Math.floor(billions / BILLION);
  if (quintillions > 0) at = writeDigits(quintillions, 0, bytes, at);
  if (billions > 0) at = writeDigits(billions - quintillions * BILLION, quintillions > 0 ? 9 : 0, bytes, at);
  return writeDigits(sum - carried * BILLION, billions > 0 ? 9 : 0, bytes, at);
}

/** With a `width` of 0, in as many digits as it takes. */
function writeDigits(value: number, width: number, bytes: Uint8Array, start: number): number {
  let length = width || 1;
  if (width === 0) while (value >= POWERS[length]!) length++;
  let rest = value | 0;
  for (let at = start + length - 1; at >= start; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return start + length;
}
