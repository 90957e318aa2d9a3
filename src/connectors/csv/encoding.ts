import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { SMALLEST_SAMPLE_BYTES } from "./limits.js";

const MARKS: readonly (readonly [string, string])[] = [
  ["efbbbf", "utf-8"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

export const encodingName = p.parameter("text", (value, role) => {
  try {
    return new TextDecoder(p.text.parse(value, role)).encoding;
  } catch {
    return p.refuse(value, role, 'an encoding such as "utf-8", "utf-16le" or "windows-1252"');
  }
});

/** From a file's first bytes. Its byte-order mark wins; Western text that is no UTF-8 is taken for Windows-1252. */
export function encodingOf(head: Uint8Array, given: string | undefined, path: string): string {
  const start = Buffer.from(head.subarray(0, 8)).toString("hex");
  if (/^(504b0304|d0cf11e0|50415231|fffe0000|0000feff)/.test(start)) {
    throw new SparkflintError(
      "INVALID_VALUE",
      `${path} is a spreadsheet, an archive, Parquet or UTF-32, which cannot be read as delimited text. Save it as CSV in UTF-8.`,
    );
  }
  const marked = MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? given;
  if (marked) return marked;
  if (/^(..00){2}/.test(start)) return "utf-16le";
  if (/^(00..){2}/.test(start)) return "utf-16be";
  if (isUtf8(head)) return "utf-8";
  // As a stream, since the last character may be cut short.
  const text = new TextDecoder().decode(head, { stream: head.length >= SMALLEST_SAMPLE_BYTES });
  const invalid = text.split("\ufffd").length - 1;
  if (invalid === 0) return "utf-8";
  if (text.replace(/[\p{ASCII}\ufffd]+/gu, "").length < invalid) {
    if (isWestern(head)) return "windows-1252";
    throw new SparkflintError(
      "INVALID_VALUE",
      `${path} is neither UTF-8 nor Western text. Pass its encoding, such as encoding: "windows-1251", "gbk" or "shift_jis".`,
    );
  }

  const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
  throw new SparkflintError(
    "INVALID_VALUE",
    `${path} is mostly UTF-8, but line ${line} is not. Correct that line, or pass its encoding, such as encoding: "windows-1252".`,
  );
}

/** In Western text, letters beyond ASCII mostly stand alone. In other scripts they make up whole words. */
function isWestern(head: Uint8Array): boolean {
  const runs =
    Buffer.from(head)
      .toString("latin1")
      .match(/[\x80-\xff]+/g) ?? [];
  return 3 * runs.filter((run) => run.length > 2).join("").length < runs.join("").length;
}

/** Turns a file's chunks, one after another, into UTF-8 with no byte-order mark. The bytes may be changed in place. */
export function transcoder(encoding: string): (chunk: Uint8Array) => Buffer {
  const decoder = encoding === "utf-8" ? undefined : new TextDecoder(encoding);
  let isFirst = true;
  return (chunk) => {
    let bytes = decoder
      ? Buffer.from(decoder.decode(chunk, { stream: true }))
      : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    while (isFirst && bytes.toString("hex", 0, 3) === "efbbbf") bytes = bytes.subarray(3);
    isFirst = false;
    return bytes;
  };
}
