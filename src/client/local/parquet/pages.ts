// Finds the pages of a column chunk by their headers, so that some of its rows can be read without the others.
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { readAt } from "../files/file-bytes.js";
import type { ColumnChunk } from "./row-group.js";

/** Enough for a header, unless its statistics hold long text. */
const HEADER_BYTES = 512;
const HEADER_GROWTH = 32;
const PLAIN_ENCODING = 0;

/** The fields of Thrift's PageHeader that tell where a page ends, how many values it has, and how they are encoded. */
interface PageHeader {
  /** compressed_page_size */
  readonly field_3: number;
  /** data_page_header, with num_values and encoding */
  readonly field_5?: { readonly field_1: number; readonly field_2: number };
  /** data_page_header_v2, with the same */
  readonly field_8?: { readonly field_1: number; readonly field_4: number };
}

export interface PageLocation {
  readonly start: number;
  readonly end: number;
  readonly firstValue: number;
  /** 0 for the dictionary. */
  readonly values: number;
  /** Whether it holds the values themselves, and so needs no dictionary. */
  readonly isPlain: boolean;
}

export function locatePages(descriptor: number, chunk: ColumnChunk): PageLocation[] {
  const pages: PageLocation[] = [];
  const chunkEnd = chunk.start + chunk.length;
  for (let [start, firstValue] = [chunk.start, 0]; firstValue < chunk.values;) {
    const [header, headerBytes] = readHeader(descriptor, start, chunkEnd);
    const [end, values] = [start + headerBytes + header.field_3, (header.field_5 ?? header.field_8)?.field_1 ?? 0];
    if (!(end > start && end <= chunkEnd && values >= 0)) throw new Error("a page's header is damaged");
    const isPlain = (header.field_5?.field_2 ?? header.field_8?.field_4) === PLAIN_ENCODING;
    pages.push({ start, end, firstValue, values, isPlain });
    [start, firstValue] = [end, firstValue + values];
  }
  return pages;
}

function readHeader(descriptor: number, start: number, chunkEnd: number): [header: PageHeader, bytes: number] {
  for (let size = HEADER_BYTES; ; size *= HEADER_GROWTH) {
    const isAll = start + size >= chunkEnd;
    const bytes = readAt(descriptor, start, Math.min(size, chunkEnd - start));
    const reader = { view: new DataView(bytes.buffer, 0, bytes.length), offset: 0 };
    try {
      const header = deserializeTCompactProtocol(reader) as unknown as PageHeader;
      if (isAll || reader.offset < bytes.length) return [header, reader.offset];
    } catch (error) {
      if (isAll) throw error;
    }
  }
}
