// The quick way from a cell's bytes to a time, for the usual spelling.
import { type WallClock, wallSeconds } from "../../engine/time/grammar.js";
import { CAPITAL_T, CAPITAL_Z, COLON, MINUS, PLUS, POINT, SPACE, ZERO } from "../ascii.js";
import { storeLong } from "../digits.js";

/** The length of `2024-01-31 09:30:00`. */
const SECONDS_LENGTH = 19;
/** The nanoseconds that the last digit counts, by the number of decimals. */
const NANOS_IN_LAST_DIGIT = [0, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1];

/** The length of `+01:00`. */
const OFFSET_LENGTH = 6;
const MOST_OFFSET_HOURS = 18;

/** Where a cell names no zone. */
type Clock = WallClock & { readonly isUtc: boolean };

/**
 * Stores `2024-01-31 09:30:00[.fraction][Z or +01:00]`, with a space or a T, as micro- or nanoseconds. False for any
 * other text, and for a time that the clock refuses.
 */
export function storePlainIso(
  bytes: Buffer,
  start: number,
  end: number,
  clock: Clock,
  inNanos: boolean,
  words: Int32Array,
  row: number,
): boolean {
  if (end - start < SECONDS_LENGTH || !hasIsoSeparators(bytes, start)) return false;
  const sign = bytes[end - OFFSET_LENGTH];
  const zoneLength = bytes[end - 1] === CAPITAL_Z ? 1 : sign === PLUS || sign === MINUS ? OFFSET_LENGTH : 0;
  const length = end - start - zoneLength;
  if (length < SECONDS_LENGTH) return false;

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
  let seconds = wallSeconds(year, month, day, hour, minute, second);
  if (Number.isNaN(seconds) || Number.isNaN(nanos)) return false;
  if (zoneLength === OFFSET_LENGTH) seconds -= offsetAt(bytes, end - OFFSET_LENGTH);
  else if (zoneLength === 0 && !clock.isUtc) seconds = clock.instantAt(seconds) ?? NaN;
  if (Number.isNaN(seconds)) return false;
  return inNanos
    ? storeLong(1000 * seconds, 1e6, nanos, words, row)
    : storeLong(seconds, 1e6, nanos / 1000, words, row);
}

/** Seconds east of UTC, from the sign on. NaN for what is no offset. */
function offsetAt(bytes: Buffer, start: number): number {
  const hours = digitsAt(bytes, start + 1, 2);
  const minutes = digitsAt(bytes, start + 4, 2);
  if (bytes[start + 3] !== COLON || hours > MOST_OFFSET_HOURS || minutes > 59) return NaN;
  return (bytes[start] === MINUS ? -60 : 60) * (60 * hours + minutes);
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
