// Text can look the same and differ in its bytes: é is one code point in NFC, and two in NFD, which macOS writes.
import { quote } from "../errors.js";
import { warn } from "../warnings.js";
import { msg, option } from "../wording.js";
import type { BytesColumn, Column } from "./column.js";
import { dictionaryOf } from "./dictionary-encoded.js";

const utf8 = new TextDecoder();

/** Warns of the first two keys that differ only so. `ids` number the columns' texts from 1, and there are `count` in all. */
export function warnOfAlikeKeys(columns: readonly Column[], ids: readonly Int32Array[], count: number): void {
  const byComposedForm = new Map<string, string>();
  const hasTwin = ({ bytes, offsets }: BytesColumn, row: number): boolean => {
    const end = offsets[row + 1]!;
    let at = offsets[row]!;
    while (at < end && bytes[at]! < 0x80) at++;
    if (at === end) return false;
    const text = utf8.decode(bytes.subarray(offsets[row], end));
    const composed = text.normalize();
    const known = byComposedForm.get(composed) ?? text;
    byComposedForm.set(composed, known);
    if (known === text) return false;
    warn(
      "SUSPECT_KEY",
      msg`Two keys look like ${quote(composed)}, but differ in Unicode normalization, and so are not the same key. Read CSV and JSON with ${option("normalizeText", true)}; other sources must be normalized where they are written.`,
    );
    return true;
  };

  // Each text is looked at once, and most tables show all of theirs in their first rows.
  const isSeen = new Uint8Array(count);
  isSeen[0] = 1;
  let unseen = count - 1;
  for (const [side, column] of columns.entries()) {
    if (column.kind !== "bytes") continue;
    const encoding = dictionaryOf(column);
    const ofRows = ids[side]!;
    if (encoding && encoding.entries.length < column.length) {
      for (let entry = 0; entry < encoding.entries.length; entry++) if (hasTwin(encoding.entries, entry)) return;
      continue;
    }
    for (let row = 0; row < ofRows.length && unseen > 0; row++) {
      if (isSeen[ofRows[row]!] === 1) continue;
      isSeen[ofRows[row]!] = 1;
      unseen--;
      if (encoding ? hasTwin(encoding.entries, encoding.indices[row]!) : hasTwin(column, row)) return;
    }
  }
}
