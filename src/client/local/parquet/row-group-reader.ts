// The library decodes only whole files, from memory. So for each column it gets a small file of its own: the pages that
// hold the wanted rows, and a footer that asks for their physical values. Memory then depends on no row group's size.
import { fstatSync } from "node:fs";
import { Binary, Dictionary, Field, Int32, RecordBatchStreamWriter, Schema } from "apache-arrow";
import type { ColumnChunk as ChunkInFooter, SchemaElement } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { decodeTable } from "../../../engine/arrow/ipc.js";
import type { Column } from "../../../engine/columns/column.js";
import type { Table } from "../../../engine/columns/table.js";
import { takeColumn } from "../../../engine/columns/take.js";
import { SparkflintError } from "../../../engine/errors.js";
import { readInto } from "../../../connectors/unnamed-file.js";
import { withFile } from "../files/file-bytes.js";
import { Scratch } from "../files/scratch.js";
import { convertColumn } from "./conversions.js";
import { unreadableFile } from "./footer.js";
import { parquetLibrary } from "./library.js";
import { locatePages, type PageLocation } from "./pages.js";
import type { ColumnChunk, FileColumn, RowGroup } from "./row-group.js";
import { decimalOf } from "./stored-types.js";

const MAGIC = new TextEncoder().encode("PAR1");
/** What the one column of a small file is called. */
const NAME = "c";
const INT96_BYTES = 12;
const REMEMBERED_CHUNKS = 256;

/** Some pages of a column chunk. */
interface Excerpt {
  readonly chunk: ColumnChunk;
  readonly parts: readonly { readonly start: number; readonly end: number }[];
  readonly values: number;
}

export class RowGroupReader {
  private readonly library = parquetLibrary();
  private readonly dictionaryHint = dictionaryHint();
  private readonly scratch = new Scratch();
  /** Neighbouring ranges read the same chunks. */
  private readonly pages = new Map<string, PageLocation[]>();

  /** The rows [start, end) of some of the group's columns. */
  read(group: RowGroup, columns: readonly number[], start: number, end: number): Table {
    const { path, length, modified } = group.file;
    return withFile(path, (descriptor) => {
      const { size, mtimeMs } = fstatSync(descriptor);
      if (size !== length || mtimeMs !== modified)
        throw new SparkflintError("INPUT_CHANGED", `${path} has changed while it was read. Run the action again.`);
      const read = (column: RowGroup["columns"][number]): Column =>
        "value" in column
          ? takeColumn(column.value, new Int32Array(end - start))
          : convertColumn(
              this.decode(descriptor, group, column, start, end),
              column.stored,
              column.type,
              column.subject,
            );
      return { length: end - start, columns: columns.map((index) => read(group.columns[index]!)) };
    });
  }

  private decode(descriptor: number, group: RowGroup, column: FileColumn, start: number, end: number): Column {
    try {
      // The pages of a nested column do not tell their rows.
      const isWhole = column.stored.kind !== "leaf" || end - start === group.rows;
      const [excerpts, firstRow] = isWhole
        ? [column.chunks.map(wholeChunk), 0]
        : this.excerpt(descriptor, group, column.chunks[0]!, start, end);
      const file = this.smallFile(descriptor, column, excerpts, isWhole ? group.rows : excerpts[0]!.values);
      const options = { batchSize: end - start, offset: start - firstRow, limit: end - start };
      const rows = decodeTable(this.library.readParquet(file, options).intoIPCStream());
      if (rows.length !== end - start) throw new Error("a column has fewer rows than its row group");
      return rows.columns[0]!;
    } catch (error) {
      throw unreadableFile(group.file.path, error);
    }
  }

  private excerpt(
    descriptor: number,
    { file }: RowGroup,
    chunk: ColumnChunk,
    start: number,
    end: number,
  ): [Excerpt[], firstRow: number] {
    const key = `${file.path} ${file.length} ${file.modified} ${chunk.start}`;
    if (this.pages.size >= REMEMBERED_CHUNKS) this.pages.clear();
    if (!this.pages.has(key)) this.pages.set(key, locatePages(descriptor, chunk));
    const pages = this.pages.get(key)!;
    const wanted = pages.filter(
      ({ firstValue, values }) => values > 0 && firstValue < end && firstValue + values > start,
    );
    // A writer gives up on a dictionary of times after a megabyte, which the later pages then do not need.
    const dictionary = wanted.every(({ isPlain }) => isPlain) ? [] : pages.filter(({ values }) => values === 0);
    const values = wanted.reduce((sum, page) => sum + page.values, 0);
    return [[{ chunk, parts: [...dictionary, ...wanted], values }], wanted[0]!.firstValue];
  }

  private smallFile(
    descriptor: number,
    { elements, stored }: FileColumn,
    excerpts: readonly Excerpt[],
    rows: number,
  ): Uint8Array {
    const schema = elements.map((element, at) => physical({ ...element, name: at === 0 ? NAME : element.name }));
    const leaves = schema.filter(({ num_children: children }) => !children);
    let size = MAGIC.length;
    const columns = excerpts.map(({ chunk, parts, values }, at): ChunkInFooter => {
      const offset = BigInt(size);
      size += parts.reduce((sum, part) => sum + part.end - part.start, 0);
      const length = BigInt(size) - offset;
      const place = { data_page_offset: offset, total_compressed_size: length, total_uncompressed_size: length };
      const contents = { type: leaves[at]!.type!, codec: chunk.codec, num_values: BigInt(values) };
      const path = [NAME, ...chunk.path.slice(1)];
      return { file_offset: offset, meta_data: { ...place, ...contents, encodings: ["PLAIN"], path_in_schema: path } };
    });
    const isDictionary = stored.kind === "leaf" && excerpts[0]!.chunk.isDictionary && !decimalOf(leaves[0]!);
    const footer = new ByteWriter();
    writeMetadata(footer, {
      version: 1,
      schema: [{ name: "root", num_children: 1 }, ...schema],
      num_rows: BigInt(rows),
      row_groups: [{ columns, total_byte_size: BigInt(size), num_rows: BigInt(rows) }],
      key_value_metadata: isDictionary ? [{ key: "ARROW:schema", value: this.dictionaryHint }] : undefined,
      metadata_length: 0,
    });
    footer.appendBytes(MAGIC);

    const file = this.scratch.bytes(size + footer.offset);
    file.set(MAGIC);
    let at = MAGIC.length;
    for (const { start, end } of excerpts.flatMap(({ parts }) => parts))
      at += readInto(file.subarray(at, at + end - start), descriptor, start).length;
    file.set(footer.getBytes(), at);
    return file;
  }
}

function wholeChunk(chunk: ColumnChunk): Excerpt {
  return { chunk, parts: [{ start: chunk.start, end: chunk.start + chunk.length }], values: chunk.values };
}

/** The library would wrap a far INT96, and refuse text that is no UTF-8. So a leaf loses its meaning, but for a decimal. */
function physical(element: SchemaElement): SchemaElement {
  const { name, type, type_length, repetition_type } = element;
  if (element.num_children) {
    const annotation = element.logical_type?.type ?? element.converted_type;
    const isKept = annotation === "LIST" || annotation === "MAP" || annotation === "MAP_KEY_VALUE";
    return {
      name,
      repetition_type,
      num_children: element.num_children,
      converted_type: isKept ? annotation : undefined,
    };
  }
  if (type === "INT96") return { name, repetition_type, type: "FIXED_LEN_BYTE_ARRAY", type_length: INT96_BYTES };
  const { precision, scale } = decimalOf(element) ?? {};
  const decimal = precision !== undefined && ({ converted_type: "DECIMAL", precision, scale } as const);
  return { name, type, type_length, repetition_type, ...decimal };
}

/** An Arrow schema by which the library leaves text dictionary-encoded. */
function dictionaryHint(): string {
  const writer = new RecordBatchStreamWriter();
  writer.reset(undefined, new Schema([new Field(NAME, new Dictionary(new Binary(), new Int32()), true)]));
  return Buffer.from(writer.finish().toUint8Array(true)).toString("base64");
}
