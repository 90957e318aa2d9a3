// Cells as text. Their bytes are copied, with no string made for the usual ones.
import { bytesColumn, type Column } from "../../engine/columns/column.js";
import { APOSTROPHE, QUOTE, SPACE } from "../ascii.js";
import type { CsvPlan } from "./plan.js";
import { isEscapedCell } from "./quoting.js";
import { QUOTED_WITH_QUOTES, type Records, UNQUOTED } from "./records.js";

/** `cells` has each row's cell, or -1 where it has none. */
export function textColumn(records: Records, cells: Int32Array, { rules, textRules }: CsvPlan): Column {
  const { bytes, starts, ends } = records;
  const { nullWords } = rules;
  const { trims, quotesMarkText, unescapes } = textRules;
  // Only a cell that begins like a word for null is compared with those words.
  const beginsNullWord = new Uint8Array(256);
  for (const word of nullWords) beginsNullWord[Buffer.from(word)[0] ?? 0] = 1;

  const out = new Uint8Array(cells.reduce((sum, cell) => (cell < 0 ? sum : sum + ends[cell]! - starts[cell]!), 0));
  const offsets = new Int32Array(cells.length + 1);
  let valid: Uint8Array | undefined;
  let used = 0;
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row]!;
    let start = cell < 0 ? 0 : starts[cell]!;
    let end = cell < 0 ? 0 : ends[cell]!;
    const quoting = cell < 0 ? UNQUOTED : records.quoting[cell]!;
    if (trims && quoting === UNQUOTED) {
      while (start < end && bytes[start]! <= SPACE) start++;
      while (start < end && bytes[end - 1]! <= SPACE) end--;
    }
    const looksMissing =
      start === end || (beginsNullWord[bytes[start]!] === 1 && nullWords.includes(bytes.toString("utf8", start, end)));
    if (looksMissing && (quoting === UNQUOTED || !quotesMarkText)) {
      valid ??= new Uint8Array(cells.length).fill(1);
      valid[row] = 0;
    } else {
      if (unescapes && bytes[start] === APOSTROPHE && isEscapedCell(bytes.toString("utf8", start, end))) start++;
      for (let at = start; at < end; at++) {
        const byte = bytes[at]!;
        out[used++] = byte;
        // Of two quotes, the second is left out.
        if (byte === QUOTE && quoting === QUOTED_WITH_QUOTES) at++;
      }
    }
    offsets[row + 1] = used;
  }
  return bytesColumn(offsets, out, valid);
}
