// Text can look the same and differ in its bytes: é is one code point in NFC, and two in NFD, which macOS writes.
import { quote } from "../errors.js";
import { warn } from "../warnings.js";
import { msg, option } from "../wording.js";
import { type BytesColumn, type Column, usedBytes } from "./column.js";
import { dictionaryOf } from "./dictionary-encoded.js";

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** With fewer rows than this for each key, one sweep over all the bytes costs less than finding each key's row. */
const ROWS_PER_KEY = 16;
const PIECE_BYTES = 1 << 16;
/** Pieces overlap by this much, so that a letter and its accents lie together in one of them. */
const OVERLAP_BYTES = 16;

/** Warns of the first two keys that differ only so. `ids` number the texts from 1, and are all below `count`. */
export function warnOfAlikeKeys(columns: readonly Column[], ids: readonly Int32Array[], count: number): void {
  const rows = columns.reduce((sum, { length }) => sum + length, 0);
  const isWorthSweep = rows < ROWS_PER_KEY * count || columns.every((column) => dictionaryOf(column));
  if (isWorthSweep && columns.every(isComposed)) return;

  const composedForms = new Set<string>();
  for (const text of textsBeyondAscii(columns, ids, count)) {
    const composed = text.normalize();
    if (composedForms.has(composed))
      return warn(
        "SUSPECT_KEY",
        msg`Two keys look like ${quote(composed)}, but differ in Unicode normalization, and so are not the same key. Read CSV and JSON with ${option("normalizeText", true)}; other sources must be normalized where they are written.`,
      );
    composedForms.add(composed);
  }
}

/** Whether all its text is in NFC. Two such keys that look alike are the same. */
function isComposed(column: Column): boolean {
  if (column.kind !== "bytes") return true;
  const bytes = usedBytes(dictionaryOf(column)?.entries ?? column);
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    const piece = bytes.subarray(start, start + PIECE_BYTES + OVERLAP_BYTES);
    const text = utf8.decode(piece);
    const isAscii = text.length === piece.length;
    if (!isAscii && text.normalize() !== text) return false;
  }
  return true;
}

/** Each such key once. Most tables show all of theirs in their first rows. */
function textsBeyondAscii(columns: readonly Column[], ids: readonly Int32Array[], count: number): string[] {
  const texts: string[] = [];
  const isSeen = new Uint8Array(count).fill(1, 0, 1);
  let unseen = count - 1;
  for (const [side, column] of columns.entries()) {
    if (column.kind !== "bytes") continue;
    const encoding = dictionaryOf(column);
    const ofRows = ids[side]!;
    for (let row = 0; row < ofRows.length && unseen > 0; row++) {
      if (isSeen[ofRows[row]!] === 1) continue;
      isSeen[ofRows[row]!] = 1;
      unseen--;
      const text = encoding ? unlessAscii(encoding.entries, encoding.indices[row]!) : unlessAscii(column, row);
      if (text !== undefined) texts.push(text);
    }
  }
  return texts;
}

function unlessAscii({ bytes, offsets }: BytesColumn, row: number): string | undefined {
  const [start, end] = [offsets[row]!, offsets[row + 1]!];
  for (let at = start; at < end; at++) if (bytes[at]! >= 0x80) return utf8.decode(bytes.subarray(start, end));
  return undefined;
}
