import { DataType as ArrowType, RecordBatchReader, type Field as ArrowField, TimeUnit } from "apache-arrow";
import { type ColumnMetaData, type FileMetaData, parquetMetadata, parquetSchema, type SchemaElement } from "hyparquet";
import { SparkflintError } from "../../../engine/errors.js";
import type { Field } from "../../../engine/types/data-type.js";
import { TIME_UNIT_KEY, WALL_CLOCK_KEY } from "../../../engine/types/schema.js";
import { readAt, withFile } from "../files/file-bytes.js";
import type { ListedFile } from "../files/listing.js";
import { SPARK_SCHEMA_KEY } from "./library.js";
import { fieldOf, type Leaf, type Notes, storedColumn, type StoredField } from "./stored-types.js";

/** The column's metadata by which a source takes a timestamp for a wall clock. */
const STORED_WITHOUT_ZONE_KEY = "sparkflint.storedWithoutZone";
/** The footer's length, and the letters PAR1. */
const TAIL_BYTES = 8;
const ARROW_UNITS = ["s", "ms", "us", "ns"];

export interface StoredColumn extends StoredField {
  /** As it stands in a table's schema, unless that gets a unit from `withStoredUnit`. */
  readonly field: Field;
  /** Its part of the file's schema. */
  readonly elements: readonly SchemaElement[];
}

/** What a file says of its columns, and where their values lie. */
export interface Footer {
  readonly file: ListedFile;
  readonly columns: readonly StoredColumn[];
  /** Each has a chunk for each leaf. */
  readonly groups: readonly { readonly rows: number; readonly chunks: readonly ColumnMetaData[] }[];
  /** Whether early dates are in the Julian calendar, as Spark 2 wrote them. */
  readonly isJulian: boolean;
}

/** The least and the greatest of a leaf's stored integers. */
export type Bounds = readonly [least: bigint, greatest: bigint];

export function readFooter(file: ListedFile): Footer {
  const metadata = readMetadata(file);
  const said = new Map(metadata.key_value_metadata?.map(({ key, value = "" }) => [key, value]));
  const isBySpark =
    metadata.created_by?.startsWith("parquet-mr") &&
    [...said.keys()].some((key) => key.startsWith("org.apache.spark."));
  const [sparkFields, arrowFields] = [sparkSchema(said.get(SPARK_SCHEMA_KEY)), arrowSchema(said.get("ARROW:schema"))];

  let [position, leaves] = [1, 0];
  const columns = parquetSchema(metadata).children.map((tree): StoredColumn => {
    const { name } = tree.element;
    const notes = tree.count === 1 ? notesOf(sparkFields.get(name), arrowFields.get(name)) : {};
    const unsaid = {
      unit: "us",
      isWallClock: isBySpark ? false : undefined,
      form: "int96",
      mayBeFiner: !isBySpark,
    } as const;
    const stored = storedColumn(tree, leaves, { int96: unsaid, ...notes });
    const elements = metadata.schema.slice(position, (position += tree.count));
    leaves += elements.filter(({ type, num_children: children }) => type && !children).length;
    return { name, stored, elements, field: fieldOf({ name, stored }, sparkFields.get(name)) };
  });
  const groups = metadata.row_groups.map(({ num_rows: rows, columns: chunks }) => {
    if (chunks.length !== leaves || chunks.some((chunk) => !chunk.meta_data || chunk.file_path))
      throw unreadableFile(file.path, "its columns are encrypted, or lie in other files");
    return { rows: Number(rows), chunks: chunks.map((chunk) => chunk.meta_data!) };
  });
  const isJulian =
    said.has("org.apache.spark.legacyDateTime") ||
    said.has("org.apache.spark.legacyINT96") ||
    /^2\./.test(said.get("org.apache.spark.version") ?? "");
  return { file, columns, groups, isJulian };
}

/** The field, with what Spark's types leave out: the unit of times that are a long, and that an INT96 has no zone. */
export function withStoredUnit(field: Field, { stored }: StoredField): Field {
  const stamp = stored.kind === "leaf" ? stored.stamp : undefined;
  if (stamp?.form === "int96" && stamp.isWallClock && field.type === "timestamp")
    return { ...field, metadata: { ...field.metadata, [STORED_WITHOUT_ZONE_KEY]: "true" } };
  if (stamp?.form !== "annotated" || field.type !== "long") return field;
  const others = Object.entries(field.metadata).filter(([key]) => key !== WALL_CLOCK_KEY);
  const zone = stamp.isWallClock && { [WALL_CLOCK_KEY]: "true" };
  return { ...field, metadata: { ...Object.fromEntries(others), [TIME_UNIT_KEY]: stamp.unit, ...zone } };
}

export function holdsOnlyNulls({ groups }: Footer, { id }: Leaf): boolean {
  return groups.every(
    ({ rows, chunks }) => rows === 0 || chunks[id]?.statistics?.null_count === chunks[id]?.num_values,
  );
}

/** Undefined where the statistics do not tell, or the leaf holds no plain integers. */
export function boundsOf(groups: Footer["groups"], { id, isUnsigned, text }: Leaf): Bounds | undefined {
  const all: bigint[] = [];
  for (const { type, statistics: stats, num_values: count } of groups.map(({ chunks }) => chunks[id]!)) {
    if (stats?.null_count === count) continue;
    // The older pair was compared with a sign.
    const pair = [stats?.min_value ?? (isUnsigned ? undefined : stats?.min), stats?.max_value ?? stats?.max];
    if (!/^INT(32|64)$/.test(type) || text.startsWith("DECIMAL")) return undefined;
    if (!pair.every((value) => typeof value === "bigint" || typeof value === "number")) return undefined;
    all.push(...pair.map(BigInt));
  }
  if (all.length === 0) return undefined;
  return [all.reduce((a, b) => (b < a ? b : a)), all.reduce((a, b) => (b > a ? b : a))];
}

export function unreadableFile(path: string, problem: unknown): SparkflintError {
  const [text, cause] = problem instanceof Error ? [problem.message, problem] : [String(problem), undefined];
  return new SparkflintError(
    "INVALID_VALUE",
    `${path} is not a Parquet file that can be read (${text}). Get a whole copy of it, remove it, ` +
      'or pass over it with read("parquet", { path, ignoreCorruptFiles: true }).',
    { cause },
  );
}

function readMetadata({ path, length }: ListedFile): FileMetaData {
  const bytes = withFile(path, (descriptor) => {
    const tail = Buffer.from(readAt(descriptor, Math.max(0, length - TAIL_BYTES), TAIL_BYTES));
    const size = tail.toString("latin1", 4) === "PAR1" ? tail.readUInt32LE() + TAIL_BYTES : Infinity;
    if (size > length) throw unreadableFile(path, "it does not end with a footer");
    return readAt(descriptor, length - size, size);
  });
  // Statistics stay the numbers that they are stored as.
  const raw = (value: unknown): unknown => value;
  const parsers = { timestampFromMilliseconds: raw, timestampFromMicroseconds: raw, timestampFromNanoseconds: raw };
  try {
    return parquetMetadata(bytes, { geoparquet: false, parsers: { ...parsers, dateFromDays: raw } });
  } catch (error) {
    throw unreadableFile(path, error);
  }
}

function notesOf(ofSpark: Field | undefined, ofArrow: ArrowField | undefined): Partial<Notes> {
  const [unit, type] = [ofSpark?.metadata[TIME_UNIT_KEY], ofArrow?.type as ArrowType | undefined];
  const isWallClock = ofSpark?.metadata[WALL_CLOCK_KEY] !== undefined;
  return {
    marked: typeof unit === "string" ? { unit, isWallClock, form: "marked" } : undefined,
    durationUnit: ArrowType.isDuration(type) ? ARROW_UNITS[type.unit] : undefined,
    ...(ArrowType.isTimestamp(type) && {
      int96: { unit: "us", isWallClock: !type.timezone, form: "int96", mayBeFiner: type.unit === TimeUnit.NANOSECOND },
    }),
  };
}

/** A schema that cannot be parsed tells nothing. */
function byName<Named extends { name: string }>(
  text: string | undefined,
  parse: (text: string) => Named[],
): Map<string, Named> {
  try {
    return new Map(text === undefined ? [] : parse(text).map((each) => [each.name, each]));
  } catch {
    return new Map();
  }
}

function sparkSchema(json: string | undefined): Map<string, Field> {
  return byName(json, (text) =>
    (JSON.parse(text) as { fields: Field[] }).fields.map((each) => ({ ...each, metadata: each.metadata ?? {} })),
  );
}

/** The one that pandas and Polars put in the footer. */
function arrowSchema(base64: string | undefined): Map<string, ArrowField> {
  return byName(
    base64,
    (text) => RecordBatchReader.from(new Uint8Array(Buffer.from(text, "base64"))).open().schema.fields,
  );
}
