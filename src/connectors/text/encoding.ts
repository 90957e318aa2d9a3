import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { msg, option } from "../../engine/wording.js";
import { SMALLEST_SAMPLE_BYTES } from "./limits.js";

// How files begin, in hexadecimal.
const BYTE_ORDER_MARKS = { "utf-8": "efbbbf", "utf-16le": "fffe", "utf-16be": "feff" };
const OTHER_FORMATS = {
  zip: "504b0304",
  oldExcel: "d0cf11e0",
  parquet: "50415231",
  utf32le: "fffe0000",
  utf32be: "0000feff",
};

export const encodingName = p.parameter("text", (value, role) => {
  try {
    return new TextDecoder(p.text.parse(value, role)).encoding;
  } catch {
    return p.refuse(value, role, 'an encoding such as "utf-8", "utf-16le" or "windows-1252"');
  }
});

/** From a file's first bytes. Its byte-order mark wins; Western text that is no UTF-8 is taken for Windows-1252. */
export function detectEncoding(head: Uint8Array, given: string | undefined, path: string): string {
  const start = Buffer.from(head.subarray(0, 8)).toString("hex");
  if (Object.values(OTHER_FORMATS).some((mark) => start.startsWith(mark))) {
    throw new SparkflintError(
      "INVALID_VALUE",
      `${path} is a spreadsheet, an archive, Parquet or UTF-32, which cannot be read as text. Save it as CSV or JSON in UTF-8.`,
    );
  }
  const known = Object.entries(BYTE_ORDER_MARKS).find(([, mark]) => start.startsWith(mark))?.[0] ?? given;
  if (known) return known;
  // In UTF-16, every other byte of ASCII text is zero.
  if (/^(..00){2}/.test(start)) return "utf-16le";
  if (/^(00..){2}/.test(start)) return "utf-16be";
  return isUtf8(head) ? "utf-8" : detectDespiteInvalidBytes(head, path);
}

function detectDespiteInvalidBytes(head: Uint8Array, path: string): string {
  // As a stream, since a sample may end within a character.
  const text = new TextDecoder().decode(head, { stream: head.length >= SMALLEST_SAMPLE_BYTES });
  const invalid = text.split("\ufffd").length - 1;
  if (invalid === 0) return "utf-8";
  const validBeyondAscii = text.replace(/[\p{ASCII}\ufffd]+/gu, "").length;
  if (validBeyondAscii >= invalid) {
    const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
    throw new SparkflintError(
      "INVALID_VALUE",
      msg`${path} is mostly UTF-8, but line ${line} is not. Correct that line, or pass its encoding, such as ${option("encoding", "windows-1252")}.`,
    );
  }
  if (isWestern(head)) return "windows-1252";
  throw new SparkflintError(
    "INVALID_VALUE",
    msg`${path} is neither UTF-8 nor Western text. Pass its encoding, such as ${option("encoding", "windows-1251", "gbk", "shift_jis")}.`,
  );
}

/** In Western text, letters beyond ASCII mostly stand alone. In other scripts they make up whole words. */
function isWestern(head: Uint8Array): boolean {
  const runs =
    Buffer.from(head)
      .toString("latin1")
      .match(/[\x80-\xff]+/g) ?? [];
  const inWords = runs.filter((run) => run.length > 2).join("").length;
  return 3 * inWords < runs.join("").length;
}

/** Turns a file's pieces, one after another, into UTF-8 with no byte-order mark. UTF-8 is not copied. */
export function transcoder(encoding: string): (piece: Uint8Array) => Buffer {
  const decoder = encoding === "utf-8" ? undefined : new TextDecoder(encoding);
  let isFirst = true;
  return (piece) => {
    let bytes = decoder
      ? Buffer.from(decoder.decode(piece, { stream: true }))
      : Buffer.from(piece.buffer, piece.byteOffset, piece.length);
    while (isFirst && bytes.toString("hex", 0, 3) === BYTE_ORDER_MARKS["utf-8"]) bytes = bytes.subarray(3);
    isFirst = false;
    return bytes;
  };
}
