// Text as UTF-8 bytes, which is how Spark treats it. Characters are code points.
import { uninitialized } from "../../columns/arena.js";
import { doubles, textAt, type Texts, valuesOf } from "./vector.js";

const SPACE = 0x20;

/** The size of the character that starts with this byte. As in Spark, a byte that can start none is a character. */
function widthOf(byte: number): number {
  return byte < 0xc2 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : byte < 0xf5 ? 4 : 1;
}

function countCharacters(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at += widthOf(bytes[at]!)) count++;
  return count;
}

function skipCharacters(bytes: Uint8Array, start: number, end: number, count: number): number {
  let at = start;
  for (let left = count; left > 0 && at < end; left--) at += widthOf(bytes[at]!);
  return Math.min(at, end);
}

/** A number for each row, from its bytes. */
export function measure(
  { starts, ends }: Texts,
  of: (start: number, end: number, row: number) => number,
): Float64Array {
  const result = doubles(starts.length);
  for (let row = 0; row < result.length; row++) result[row] = of(starts[row]!, ends[row]!, row);
  return result;
}

export function lengths(texts: Texts): Float64Array {
  return measure(texts, (start, end) => countCharacters(texts.bytes, start, end));
}

/** A position counts from 1, or if it is negative from the end. */
export function substrings({ bytes, starts, ends }: Texts, positions: Float64Array, counts: Float64Array): Texts {
  const [from, to] = [uninitialized(Int32Array, starts.length), uninitialized(Int32Array, starts.length)];
  for (let row = 0; row < starts.length; row++) {
    const [start, end, position] = [starts[row]!, ends[row]!, positions[row]!];
    const first = position < 0 ? countCharacters(bytes, start, end) + position : Math.max(0, position - 1);
    from[row] = skipCharacters(bytes, start, end, first);
    to[row] = skipCharacters(bytes, from[row]!, end, counts[row]! + Math.min(0, first));
  }
  return { bytes, starts: from, ends: to };
}

/** Only spaces go, and no other white space. */
export function trimmed({ bytes, starts, ends }: Texts, side: "left" | "right" | "both"): Texts {
  const [from, to] = [starts.slice(), ends.slice()];
  for (let row = 0; row < from.length; row++) {
    if (side !== "right") while (from[row]! < to[row]! && bytes[from[row]!] === SPACE) from[row]!++;
    if (side !== "left") while (from[row]! < to[row]! && bytes[to[row]! - 1] === SPACE) to[row]!--;
  }
  return { bytes, starts: from, ends: to };
}

export function withCase(texts: Texts, wanted: "upper" | "lower"): Texts {
  const [first, last] = wanted === "upper" ? [0x61, 0x7a] : [0x41, 0x5a];
  const bytes = uninitialized(Uint8Array, texts.bytes.length);
  let highBits = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = texts.bytes[at]!;
    highBits |= byte;
    bytes[at] = byte >= first && byte <= last ? byte ^ SPACE : byte;
  }
  if (highBits < 0x80) return { ...texts, bytes };
  const all = Array.from(texts.starts, (_, row) => textAt(texts, row));
  const converted = all.map((text) => (wanted === "upper" ? text.toUpperCase() : text.toLowerCase()));
  return valuesOf(converted, "string") as Texts;
}

/** Whether each row's text holds that row's part, at that place. */
export function holdsPart(texts: Texts, parts: Texts, place: "start" | "end" | "anywhere"): Float64Array {
  return measure(texts, (start, end, row) => {
    const from = parts.starts[row]!;
    const size = parts.ends[row]! - from;
    const last = place === "start" ? Math.min(start, end - size) : end - size;
    for (let at = place === "end" ? Math.max(start, last) : start; at <= last; at++) {
      let same = 0;
      while (same < size && texts.bytes[at + same] === parts.bytes[from + same]) same++;
      if (same === size) return 1;
    }
    return 0;
  });
}

const ANY_TEXT = -1;
const ANY_CHARACTER = -2;

/** LIKE's pattern as bytes and wildcards. Undefined where a backslash stands before anything but a wildcard or itself. */
export function likePattern(pattern: string): number[] | undefined {
  const items: number[] = [];
  for (const [, escaped, plain] of pattern.matchAll(/\\([%_\\])|([^])/gu)) {
    if (plain === "\\") return undefined;
    if (plain === "%" || plain === "_") items.push(plain === "%" ? ANY_TEXT : ANY_CHARACTER);
    else items.push(...new TextEncoder().encode(escaped ?? plain));
  }
  return items;
}

/** After a mismatch only the latest `%` takes a further character, so no pattern takes exponential time. */
export function areLike(texts: Texts, pattern: readonly number[]): Float64Array {
  const { bytes } = texts;
  return measure(texts, (start, end) => {
    let item = 0;
    let afterWildcard = -1;
    let wildcardEnd = start;
    for (let at = start; at < end;) {
      const wanted = pattern[item++];
      if (wanted === ANY_TEXT) [afterWildcard, wildcardEnd] = [item, at];
      else if (wanted === ANY_CHARACTER) at += widthOf(bytes[at]!);
      else if (wanted === bytes[at]) at++;
      else if (afterWildcard < 0) return 0;
      else [item, at] = [afterWildcard, (wildcardEnd += widthOf(bytes[wildcardEnd]!))];
    }
    while (pattern[item] === ANY_TEXT) item++;
    return Number(item === pattern.length);
  });
}
