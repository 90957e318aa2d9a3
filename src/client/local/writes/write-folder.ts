// A write of files on this machine. They are written to a hidden folder, and moved in when all are whole.
import { randomUUID } from "node:crypto";
import { existsSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { quote, quoteAll, SparkflintError } from "../../../engine/errors.js";
import { invalid } from "../../../engine/parameters/parameters.js";
import { typeText } from "../../../engine/types/data-type.js";
import { columnIndex, isWallClock, repeatedNames, type Schema } from "../../../engine/types/schema.js";
import { isCastable } from "../../../engine/values/cast.js";
import { msg, option } from "../../../engine/wording.js";
import type { WriteResult, WriteTarget } from "../../backend/backend.js";
import { type FolderLister, refuseOtherPartitioning, ReplacedPartitions } from "../../backend/replaced-partitions.js";
import type { WarningHandler } from "../../backend/warnings.js";
import { fitToTable, type TableColumns, withLaterColumns } from "../../spark/append-types.js";
import type { TableSample } from "../../spark/bridge-requests.js";
import { OVERWRITE_MODE, refuseIgnoredLimits } from "../../spark/overwrite-options.js";
import { type FileSink, FileWriter, writing } from "../encoders/file-writer.js";
import { findNamed } from "../parquet/stored-types.js";
import { foldersIn, type Placement, plannedMoves } from "./moves.js";
import { sampleTable } from "./table-sample.js";
import { behindLinks, WorkFolder } from "./work-folder.js";
import { checkTypes, type WriterOptions, writerOptions } from "./writer-options.js";

/** The rows of a write. */
export interface RowSource {
  readonly schema: Schema;
  readonly warn: WarningHandler;
  /** Throws if the write is no longer wanted. */
  readonly checkWanted: () => void;
  /** Each task takes the sink with a `part` of its own. Once this has settled, nothing writes on. */
  readonly writeInto: (sink: FileSink) => Promise<WriteResult>;
}

export async function writeFolder(target: WriteTarget, source: RowSource): Promise<WriteResult> {
  const options = writerOptions(target, source.warn);
  const path = target.path!;
  const layout = layoutOf(target, source.schema, options);
  const folder = writing(path, () => behindLinks(path));
  await WorkFolder.tidy(folder, source.checkWanted);

  const exists = existsSync(folder);
  if (exists && target.mode === "ignore") return { rows: 0, files: 0 };
  if (exists && target.mode === "error") {
    const modes = option("mode", "overwrite", "append");
    throw new SparkflintError("ALREADY_EXISTS", msg`${path} already exists. Choose another path, or pass ${modes}.`);
  }
  if (exists && target.mode === "overwrite") refuseIgnoredLimits(target.options, [OVERWRITE_MODE]);
  const replacesSome = target.replace !== undefined || options.isDynamic;
  const found = await sampleTable(
    folder,
    replacesSome || target.mode === "append",
    options.encoding.format === "parquet",
  );
  const isDynamic = replacesSome && layout.partitionBy.length > 0;
  if (replacesSome && !isDynamic && found?.isInTarget && found.partitionBy.length > 0) {
    throw invalid(
      `A dynamic overwrite with no partitionBy would replace all of ${quote(path)}. Pass partitionBy: ${JSON.stringify(found.partitionBy)}.`,
    );
  }
  const keepsOldFiles = isDynamic || target.mode === "append";
  if (exists && keepsOldFiles && !statSync(folder).isDirectory())
    throw new SparkflintError(
      "ALREADY_EXISTS",
      `${path} is a file, and only a folder can be added to. Move it into one.`,
    );
  if (target.replace && found?.isInTarget) refuseOtherPartitioning(target.partitionBy, found.partitionBy, path);
  const replaced = target.replace && new ReplacedPartitions(target.replace, target.partitionBy, source.schema);
  const sample = found?.isInTarget && !keepsOldFiles ? undefined : found;
  const sampleLast = async (): Promise<TableSample | undefined> => {
    const last = await replaced?.lastOther(listerOf(folder));
    return last === undefined ? undefined : sampleTable(join(folder, last), true, true);
  };
  const stored = sample && (await withLaterColumns(sample, source.schema, sampleLast));
  const fitted = stored ? fittedToTable(layout, target, stored, source.warn) : layout;
  checkTypes(
    fitted.columns.map(({ field }) => field),
    options.encoding.format,
  );

  // Inside the target, the write needs no more rights than any other that adds a file there.
  const work = writing(path, () => WorkFolder.create(exists && keepsOldFiles ? folder : dirname(folder), folder));
  const discard = (): void => work.delete();
  process.on("exit", discard);
  try {
    const result = await writeFiles(
      { ...fitted, kind: "files", folder: work.fresh, target: path, id: randomUUID(), part: 0 },
      source,
    );
    await replaced?.inNewFiles(listerOf(work.fresh));
    const removed = (await replaced?.inTable(listerOf(folder))) ?? [];
    const depth = replaced?.columns.length ?? layout.partitionBy.length;
    const placement: Placement = isDynamic ? { mode: "dynamic", depth, removed } : { mode: target.mode };
    source.checkWanted();
    writing(path, () => work.commit(plannedMoves(work.fresh, folder, placement)));
    return result;
  } finally {
    process.off("exit", discard);
    discard();
  }
}

type Layout = Pick<FileSink, "schema" | "columns" | "partitionBy" | "encoding" | "mostRows">;

function layoutOf(target: WriteTarget, schema: Schema, { encoding, mostRows }: WriterOptions): Layout {
  const repeated = repeatedNames(schema.map(({ name }) => name.toLowerCase()));
  if (repeated.length > 0) {
    throw new SparkflintError(
      "NAME_CLASH",
      `Files cannot hold columns whose names differ only in case: ${quoteAll(repeated)}. Rename all but one.`,
    );
  }
  const partitionBy = target.partitionBy.map((name) =>
    columnIndex(schema, findNamed(schema, name)?.name ?? name, msg`the option ${option("partitionBy")}`),
  );
  const odd = partitionBy.map((index) => schema[index]!).find(({ type }) => !isCastable(type, "string"));
  if (odd)
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `A folder cannot be named by ${quote(odd.name)}, of the type ${typeText(odd.type)}. Partition by text, a number or a date.`,
    );
  const columns = schema.map((field, from) => ({ from, field })).filter(({ from }) => !partitionBy.includes(from));
  if (columns.length === 0) throw invalid(msg`${option("partitionBy")} names every column. Leave one for the files.`);
  return { schema, columns, partitionBy, encoding, mostRows };
}

/** The columns that Spark would convert get the table's types. */
function fittedToTable(layout: Layout, target: WriteTarget, sample: TableColumns, warn: WarningHandler): Layout {
  const { columns: projection, hasNanosTimestamps } = fitToTable(layout.schema, target, sample, warn);
  const columns = layout.columns.map(({ from, field }) => {
    const { sql, metadata } = projection?.[from] ?? {};
    if (!sql) return { from, field };
    const { type } = findNamed(sample.fields, field.name)!;
    // A time keeps its own lack of a zone.
    const isMicros = type === "timestamp" || type === "timestamp_ntz";
    const micros = isWallClock(field) ? "timestamp_ntz" : "timestamp";
    return {
      from,
      field: { ...field, type: isMicros && field.type === "long" ? micros : type, metadata: metadata ?? {} },
    };
  });
  const { encoding } = layout;
  return {
    ...layout,
    columns,
    encoding: encoding.format === "parquet" ? { ...encoding, hasNanosTimestamps } : encoding,
  };
}

async function writeFiles(sink: FileSink, source: RowSource): Promise<WriteResult> {
  const result = await source.writeInto(sink);
  const needsColumns = result.files === 0 && sink.partitionBy.length === 0;
  if (needsColumns) await new FileWriter(sink).writeEmpty();
  writing(sink.target, () => writeFileSync(join(sink.folder, "_SUCCESS"), ""));
  return needsColumns ? { rows: 0, files: 1 } : result;
}

function listerOf(root: string): FolderLister {
  return (folders) => Promise.resolve(folders.map((folder) => foldersIn(join(root, folder))));
}
