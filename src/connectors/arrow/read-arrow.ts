import type { Field as ArrowField, RecordBatch } from "apache-arrow";
import { importColumn } from "../../engine/arrow/foreign.js";
import { type Column, nullColumn } from "../../engine/columns/column.js";
import { takeColumn } from "../../engine/columns/take.js";
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { field, type Field, typeText } from "../../engine/types/data-type.js";
import { isWallClock, type Schema, TIME_UNIT_KEY } from "../../engine/types/schema.js";
import { warn } from "../../engine/warnings.js";
import type { ByteRange, Connector, Files } from "../connector.js";
import { folderValue, shownPath } from "../text/paths.js";
import { folderColumn, typeOfFolderValues } from "../folder-values.js";
import { batchesOf, schemaOfHead } from "./ipc-file.js";

const PARAMETERS = { paths: p.required(p.listOf(p.text), "Files, folders or globs.") };
const HEAD_BYTES = 1 << 16;
const HEAD_GROWTH = 16;
const MOST_HEAD_BYTES = 256 << 20;

interface State {
  readonly schema: Schema;
  readonly folders: readonly string[];
  /** The file whose columns the table has. */
  readonly first: string;
}

export const readArrow: Connector<typeof PARAMETERS, State, { reads: ByteRange[] }> = {
  name: "readArrow",
  description: "Arrow IPC files and streams, also known as Feather.",
  inputs: [],
  parameters: PARAMETERS,

  open({ paths }, { files, splitBytes }) {
    if (!files) return { needs: { paths, bytes: HEAD_BYTES } };
    const sample = files.heads.findIndex(({ length }) => length > 0);
    if (sample < 0) throw new SparkflintError("FILE_NOT_FOUND", `${paths[0]} has no Arrow file. Check the path.`);
    const [head, first] = [files.heads[sample]!, shownPath(files.listed[files.sampled[sample]!]!.path)];
    const stored = schemaOfHead(head, head.length < files.bytes, first);
    if (!stored && files.bytes < MOST_HEAD_BYTES) return { needs: { paths, bytes: HEAD_GROWTH * files.bytes } };
    if (!stored) {
      throw new SparkflintError(
        "TOO_LARGE",
        `${first} does not begin with an Arrow schema, and is too large to be searched for one. Save it as an Arrow stream, or as Parquet.`,
      );
    }
    const folders = files.folders.map((name) =>
      field(name, typeOfFolderValues(files.listed.map(({ path }) => folderValue(path, name)))),
    );
    const schema = [...stored.fields.filter(({ name }) => !files.folders.includes(name)).map(fieldOf), ...folders];
    const state = { schema, folders: files.folders, first };
    return { schema, summary: `readArrow ${first}`, state, parts: divideFiles(files, splitBytes) };
  },

  *run(state, { part, wanted, input }) {
    const pieces = input[Symbol.iterator]();
    for (const { path } of part.reads) {
      for (const batch of batchesOf(untilEmpty(pieces), shownPath(path))) {
        warnOfFurtherColumns(batch, state);
        const columns = state.schema.map((column, at) =>
          wanted.includes(at) ? columnOf(batch, column, path, state) : nullColumn(batch.numRows),
        );
        yield { length: batch.numRows, columns };
      }
    }
  },
};

/** A column whose type Spark lacks stands as binary, and is refused only if it is read. */
function fieldOf(stored: ArrowField): Field {
  try {
    return importColumn(stored, [])[0];
  } catch (error) {
    if (error instanceof SparkflintError) return field(stored.name, "binary");
    throw error;
  }
}

function columnOf(batch: RecordBatch, wanted: Field, path: string, { folders, first }: State): Column {
  const { name } = wanted;
  if (folders.includes(name))
    return takeColumn(folderColumn([folderValue(path, name)], wanted), new Int32Array(batch.numRows));
  const at = batch.schema.fields.findIndex((stored) => stored.name === name);
  if (at < 0) return nullColumn(batch.numRows);
  const [found, column] = importColumn(batch.schema.fields[at]!, [batch.data.children[at]!]);
  if (found.type === "void" || described(found) === described(wanted)) return column;
  throw new SparkflintError(
    "TYPE_MISMATCH",
    `The column ${quote(name)} is ${described(wanted)} in ${first}, but ${described(found)} in ${shownPath(path)}. ` +
      "Read each kind of file as a series of its own, and merge those.",
  );
}

function described(column: Field): string {
  const unit = column.metadata[TIME_UNIT_KEY];
  return (
    typeText(column.type) + (typeof unit === "string" ? ` of ${unit}${isWallClock(column) ? " with no zone" : ""}` : "")
  );
}

function warnOfFurtherColumns(batch: RecordBatch, { schema, first }: State): void {
  const further = batch.schema.fields
    .map(({ name }) => name)
    .filter((name) => !schema.some((known) => known.name === name));
  if (further.length > 0)
    warn(
      "MIXED_FILES",
      `Some files have columns that ${first} lacks, and that are left out: ${quoteAll(further)}. Read those files apart.`,
    );
}

/** An empty piece ends the bytes of each file. */
function* untilEmpty(pieces: Iterator<Uint8Array>): Generator<Uint8Array> {
  for (let step = pieces.next(); !step.done && step.value.length > 0; step = pieces.next()) yield step.value;
}

/** Small files share a part. No file is cut. */
function divideFiles({ listed }: Files, splitBytes: number): { reads: ByteRange[] }[] {
  const parts: { reads: ByteRange[] }[] = [];
  let room = 0;
  for (const { path, length } of listed) {
    if (room < length || parts.length === 0) {
      parts.push({ reads: [] });
      room = splitBytes;
    }
    parts.at(-1)!.reads.push({ path, start: 0 });
    room -= length;
  }
  return parts;
}
