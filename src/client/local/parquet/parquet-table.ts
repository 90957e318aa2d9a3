// Parquet files as one table: its schema, and the row groups that a query reads.
import type { ColumnMetaData } from "hyparquet";
import { nullColumn, sliceColumn } from "../../../engine/columns/column.js";
import { copyColumn } from "../../../engine/columns/copy.js";
import type { Table } from "../../../engine/columns/table.js";
import { quoteAll, SparkflintError } from "../../../engine/errors.js";
import { type DataType, field, type Field, shapeOf, structOf } from "../../../engine/types/data-type.js";
import { repeatedNames, type Schema } from "../../../engine/types/schema.js";
import { type Warning, warning } from "../../../engine/warnings.js";
import { msg, option } from "../../../engine/wording.js";
import { folderValue } from "../../../connectors/text/paths.js";
import { folderColumn, typeOfFolderValues } from "../../../connectors/folder-values.js";
import type { ListedFile, Listing } from "../files/listing.js";
import { checkColumn } from "./column-check.js";
import { conversionOf } from "./conversions.js";
import { boundsOf, type Footer, readFooter, withStoredUnit } from "./footer.js";
import type { ColumnChunk, RowGroup } from "./row-group.js";
import { findNamed, leavesOf } from "./stored-types.js";

const VALUE_BYTES: Readonly<Record<string, number>> = { BOOLEAN: 1, INT32: 4, FLOAT: 4, FIXED_LEN_BYTE_ARRAY: 16 };
const OFFSET_BYTES = 4;
/** Plain text takes at least this for each value, and an index into a dictionary less. */
const LENGTH_BYTES = 4;
/** Assumed of a dictionary's entries, where the statistics show none. */
const USUAL_TEXT_BYTES = 16;

export interface ParquetOptions {
  /** In place of the first file's. */
  readonly schema: Schema | undefined;
  readonly mergeSchema: boolean;
  readonly ignoreCorruptFiles: boolean;
}

/** What a query says of the rows that it wants. The first column that it reads is then the time. */
export interface ScanHints {
  /** The least and the greatest of the time column's own numbers that are kept. */
  readonly times?: readonly [string, string] | null;
  readonly hasZone?: boolean;
  readonly wantsNanoseconds?: boolean;
  /** Of the folders' values, with a row for each file, the rows that a filter may keep. */
  readonly keptFiles?: (fields: Schema, values: Table) => Int32Array;
}

/** Whom a table tells what it finds, and lets interrupt it between two files. */
export interface Listener {
  warn(warning: Warning): void;
  pause(): Promise<void>;
}

export class ParquetTable {
  private constructor(
    readonly schema: Schema,
    readonly summary: string,
    private readonly footers: Footers,
    private readonly folders: Schema,
    private readonly options: ParquetOptions,
  ) {}

  static async open(
    listing: Listing,
    label: string,
    options: ParquetOptions,
    listener: Listener,
  ): Promise<ParquetTable> {
    const footers = new Footers(dataFiles(listing, listener), options.ignoreCorruptFiles, listener);
    const folders = listing.folders.map((name) => {
      const declared = options.schema && findNamed(options.schema, name);
      return declared ?? field(name, typeOfFolderValues(footers.files.map(({ path }) => folderValue(path, name))));
    });
    const read = await footers.read(footers.files, options.mergeSchema ? Infinity : 1);
    if (read.length === 0 && !options.schema)
      throw new SparkflintError(
        "FILE_NOT_FOUND",
        `${label} has no Parquet file that tells its columns. Check the path.`,
      );
    const own =
      options.schema?.filter(({ name }) => !findNamed(folders, name)) ??
      read.map(({ columns }) => columns.map((column) => column.field)).reduce(mergeFields);
    const repeated = repeatedNames(own.map(({ name }) => name.toLowerCase()));
    if (repeated.length > 0)
      throw new SparkflintError(
        "NAME_CLASH",
        `${label} has columns whose names differ only in case, or not at all: ${quoteAll(repeated)}. Rename all but one.`,
      );

    const columns: Field[] = [];
    for (const column of own) {
      const stored = await footers.firstWith(column.name);
      // A folder's value wins over a file's.
      columns.push(findNamed(folders, column.name) ?? (stored ? withStoredUnit(column, stored) : column));
    }
    const schema = [...columns, ...folders.filter((folder) => !columns.includes(folder))];
    const count = footers.files.length;
    return new ParquetTable(
      schema,
      `Parquet ${label} [${count} ${count === 1 ? "file" : "files"}]`,
      footers,
      folders,
      options,
    );
  }

  /** Checks the files in these columns, and gives their row groups in source order. */
  async rowGroups(wanted: readonly number[], hints: ScanHints): Promise<RowGroup[]> {
    const { files, listener } = this.footers;
    const texts = this.folders.map(({ name }) => files.map(({ path }) => folderValue(path, name)));
    const values = {
      length: files.length,
      columns: this.folders.map((folder, at) => folderColumn(texts[at]!, folder)),
    };
    const kept = this.folders.length > 0 && hints.keptFiles ? hints.keptFiles(this.folders, values) : files.keys();
    const rowOfFile = new Map(Array.from(kept, (row) => [files[row]!, row]));
    const footers = await this.footers.read([...rowOfFile.keys()]);
    const fields = wanted.map((index) => this.schema[index]!);
    // The table's first file is the one that the others are held to, also where a filter leaves it out.
    const checked = [...new Set([...(await this.footers.read(files, 1)), ...footers])];
    for (const [at, column] of fields.entries()) {
      if (this.folders.includes(column)) continue;
      for (const found of checkColumn(column, checked, at === 0 && Boolean(hints.hasZone))) listener.warn(found);
    }
    this.warnOfFurtherColumns(footers);

    return footers.flatMap((footer) => {
      const row = rowOfFile.get(footer.file)!;
      const constants = fields.map((column) => {
        const ofFolders = values.columns[this.folders.indexOf(column)];
        return ofFolders && copyColumn(sliceColumn(ofFolders, row, row + 1));
      });
      return footer.groups
        .filter((group) => group.rows > 0 && (constants[0] || mayHoldTimes(footer, group, fields[0], hints.times)))
        .map((group) => {
          let bytes = group.rows;
          const columns = fields.map(({ name, type }, at): RowGroup["columns"][number] => {
            const found = constants[at] ? undefined : findNamed(footer.columns, name);
            if (!found) {
              bytes += constants[at] ? group.rows * Float64Array.BYTES_PER_ELEMENT : 0;
              return { value: constants[at] ?? nullColumn(1) };
            }
            const chunks = leavesOf(found.stored).map(({ id }) => group.chunks[id]!);
            bytes += chunks.reduce((sum, chunk) => sum + decodedBytes(chunk), 0);
            const wantsNanoseconds = at === 0 && Boolean(hints.wantsNanoseconds);
            const subject = { path: footer.file.path, name, isJulian: footer.isJulian, wantsNanoseconds };
            return { elements: found.elements, stored: found.stored, type, subject, chunks: chunks.map(placeOf) };
          });
          return { kind: "rowGroup", file: footer.file, rows: group.rows, bytes, columns };
        });
    });
  }

  private warnOfFurtherColumns(footers: readonly Footer[]): void {
    if (this.options.schema) return;
    const known = new Set(this.schema.map(({ name }) => name.toLowerCase()));
    for (const { columns, file } of footers) {
      const further = columns.map(({ name }) => name).filter((name) => !known.has(name.toLowerCase()));
      if (further.length === 0) continue;
      const problem = `Files such as ${file.path} have columns that the first file lacks, and that are left out: ${quoteAll(further)}`;
      return this.footers.listener.warn(
        warning("MIXED_FILES", msg`${problem}. Pass ${option("mergeSchema", true)} to read them.`),
      );
    }
  }
}

/** The footers of a table's files, each read when it is first needed. */
class Footers {
  /** Undefined for a file that is passed over. */
  private readonly known = new Map<ListedFile, Footer | undefined>();

  constructor(
    readonly files: readonly ListedFile[],
    private readonly ignoresCorrupt: boolean,
    readonly listener: Listener,
  ) {}

  /** Of those that have columns, the first `most`. */
  async read(files: readonly ListedFile[], most = Infinity): Promise<Footer[]> {
    const footers: Footer[] = [];
    for (let at = 0; at < files.length && footers.length < most; at++) {
      const footer = this.of(files[at]!);
      if (footer?.columns.length) footers.push(footer);
      await this.listener.pause();
    }
    return footers;
  }

  /** A column as the first file that has it stores it. */
  async firstWith(name: string): Promise<Footer["columns"][number] | undefined> {
    for (const file of this.files) {
      const [footer] = await this.read([file]);
      const found = footer && findNamed(footer.columns, name);
      if (found) return found;
    }
    return undefined;
  }

  private of(file: ListedFile): Footer | undefined {
    if (this.known.has(file)) return this.known.get(file);
    try {
      this.known.set(file, readFooter(file));
    } catch (error) {
      if (!this.ignoresCorrupt) throw error;
      this.known.set(file, undefined);
      this.listener.warn({
        code: "ROWS_DROPPED",
        message: `ignoreCorruptFiles left out ${file.path}, which cannot be opened.`,
      });
    }
    return this.known.get(file);
  }
}

/** As in Spark, a file that lies beside the partitions' folders is no part of the table. */
function dataFiles({ files, folders }: Listing, listener: Listener): ListedFile[] {
  const filled = files.filter(({ length }) => length > 0);
  const stray = filled.find((file) => file.folders.length < folders.length);
  if (stray)
    listener.warn({
      code: "ROWS_DROPPED",
      message: `${stray.path} is left out, since it lies in no folder of ${quoteAll(folders)}. Move it into one.`,
    });
  return filled.filter((file) => file.folders.length === folders.length);
}

/** A column keeps the type of the first file that has it, and a struct gains the fields of later ones. */
function mergeFields(first: readonly Field[], later: readonly Field[]): Field[] {
  const merged = first.map((each) => ({ ...each, type: mergeTypes(each.type, findNamed(later, each.name)?.type) }));
  return [...merged, ...later.filter(({ name }) => !findNamed(first, name))];
}

function mergeTypes(first: DataType, later: DataType | undefined): DataType {
  if (later === undefined) return first;
  if (typeof first === "string" || typeof later === "string") {
    const [one, other] = [shapeOf(first), shapeOf(later)];
    const isWider =
      one.family === "decimal" &&
      other.family === "decimal" &&
      other.scale === one.scale &&
      other.precision > one.precision;
    return isWider ? later : first;
  }
  if (first.type === "struct" && later.type === "struct") return structOf(mergeFields(first.fields, later.fields));
  if (first.type === "array" && later.type === "array")
    return { ...first, elementType: mergeTypes(first.elementType, later.elementType) };
  if (first.type === "map" && later.type === "map")
    return { ...first, valueType: mergeTypes(first.valueType, later.valueType) };
  return first;
}

/** A group with a null time is read, so that the null is reported. */
function mayHoldTimes(
  footer: Footer,
  group: Footer["groups"][number],
  time: Field | undefined,
  times: ScanHints["times"],
): boolean {
  const leaf = time && findNamed(footer.columns, time.name)?.stored;
  if (!times || leaf?.kind !== "leaf" || conversionOf(leaf, time!.type) !== "none") return true;
  const bounds = group.chunks[leaf.id]!.statistics?.null_count === 0n && boundsOf([group], leaf);
  if (!bounds) return true;
  const factor = leaf.stamp?.form === "annotated" && leaf.stamp.unit === "ms" && time!.type !== "long" ? 1000n : 1n;
  return bounds[0] * factor <= BigInt(times[1]) && bounds[1] * factor >= BigInt(times[0]);
}

function isDictionary({
  type,
  encodings,
  num_values: values,
  total_uncompressed_size: bytes,
}: ColumnMetaData): boolean {
  return (
    type === "BYTE_ARRAY" &&
    encodings.some((name) => name.endsWith("DICTIONARY")) &&
    bytes < Number(values) * LENGTH_BYTES
  );
}

function decodedBytes(chunk: ColumnMetaData): number {
  const [values, stored] = [Number(chunk.num_values), Number(chunk.total_uncompressed_size)];
  if (chunk.type !== "BYTE_ARRAY") return values * (VALUE_BYTES[chunk.type] ?? Float64Array.BYTES_PER_ELEMENT);
  const example = chunk.statistics?.max_value;
  const guessed = Math.max(stored, values * (typeof example === "string" ? example.length : USUAL_TEXT_BYTES));
  return values * OFFSET_BYTES + Number(chunk.size_statistics?.unencoded_byte_array_data_bytes ?? guessed);
}

function placeOf(chunk: ColumnMetaData): ColumnChunk {
  const { dictionary_page_offset: dictionary, data_page_offset: data } = chunk;
  return {
    path: chunk.path_in_schema,
    // Some writers give 0 for an offset that they do not have.
    start: Number(dictionary && (dictionary < data || data === 0n) ? dictionary : data),
    length: Number(chunk.total_compressed_size),
    values: Number(chunk.num_values),
    codec: chunk.codec,
    isDictionary: isDictionary(chunk),
  };
}
