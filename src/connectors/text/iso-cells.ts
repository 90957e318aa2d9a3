// The quick way from a cell's bytes to a time, for the usual spelling.
import { wallSeconds } from "../../engine/time/grammar.js";
import { CAPITAL_T, CAPITAL_Z, COLON, MINUS, POINT, SPACE, ZERO } from "../ascii.js";
import { storeLong } from "../digits.js";

/** The length of `2024-01-31 09:30:00`. */
const SECONDS_LENGTH = 19;
/** The nanoseconds that the last digit counts, by the number of decimals. */
const NANOS_IN_LAST_DIGIT = [0, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1];

/**
 * Stores `2024-01-31 09:30:00[.fraction][Z]`, with a space or a T, as micro- or nanoseconds. False for any
 * other text, and for a time without its Z unless the column `isUtc`.
 */
export function storePlainIso(
  bytes: Buffer,
  start: number,
  end: number,
  isUtc: boolean,
  inNanos: boolean,
  words: Int32Array,
  row: number,
): boolean {
  const hasZ = bytes[end - 1] === CAPITAL_Z;
  const length = end - start - (hasZ ? 1 : 0);
  if (!(hasZ || isUtc) || length < SECONDS_LENGTH || !hasIsoSeparators(bytes, start)) return false;

  let nanos = 0;
  if (length > SECONDS_LENGTH) {
    const decimals = length - SECONDS_LENGTH - 1;
    if (bytes[start + SECONDS_LENGTH] !== POINT || decimals > (inNanos ? 9 : 6)) return false;
    nanos = digitsAt(bytes, start + SECONDS_LENGTH + 1, decimals) * NANOS_IN_LAST_DIGIT[decimals]!;
  }
  const year = digitsAt(bytes, start, 4);
  const month = digitsAt(bytes, start + 5, 2);
  const day = digitsAt(bytes, start + 8, 2);
  const hour = digitsAt(bytes, start + 11, 2);
  const minute = digitsAt(bytes, start + 14, 2);
  const second = digitsAt(bytes, start + 17, 2);
  const seconds = wallSeconds(year, month, day, hour, minute, second);
  if (Number.isNaN(seconds) || Number.isNaN(nanos)) return false;
  return inNanos
    ? storeLong(1000 * seconds, 1e6, nanos, words, row)
    : storeLong(seconds, 1e6, nanos / 1000, words, row);
}

function hasIsoSeparators(bytes: Buffer, start: number): boolean {
  return (
    bytes[start + 4] === MINUS &&
    bytes[start + 7] === MINUS &&
    (bytes[start + 10] === SPACE || bytes[start + 10] === CAPITAL_T) &&
    bytes[start + 13] === COLON &&
    bytes[start + 16] === COLON
  );
}

/** NaN unless all are digits. */
function digitsAt(bytes: Buffer, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = 10 * value + digit;
  }
  return value;
}
