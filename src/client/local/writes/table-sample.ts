// Finds one file of the table that a write adds to.
import { basename, dirname, join } from "node:path";
import type { TableSample } from "../../spark/bridge-requests.js";
import { statsOf } from "../files/globs.js";
import { isHidden, type ListedFile } from "../files/listing.js";
import { namesIn } from "./work-folder.js";

const FILES_TRIED = 20;

/** A target such as `day=2` is a partition, whose table is in the folders beside it. */
export async function sampleTable(
  target: string,
  keepsOldFiles: boolean,
  isParquet: boolean,
): Promise<TableSample | undefined> {
  function* candidates(): Generator<[file: ListedFile, isInTarget: boolean]> {
    if (keepsOldFiles) for (const file of dataFiles(target, [])) yield [file, true];
    if (!basename(target).includes("=")) return;
    for (const other of namesIn(dirname(target)).filter((name) => name.includes("=") && name !== basename(target)))
      for (const file of dataFiles(join(dirname(target), other), [])) yield [file, false];
  }

  let tried = 0;
  for (const [file, isInTarget] of candidates()) {
    const place = { file: file.path, isInTarget, partitionBy: file.folders, keepsUnits: isParquet };
    // A damaged file says nothing of the table. Only Parquet is held to the types of one.
    const columns = isParquet ? await columnsOf(file) : { fields: [], nanosTimestamps: [] };
    if (columns) return { ...place, ...columns };
    if (++tried === FILES_TRIED) break;
  }
  return undefined;
}

function* dataFiles(folder: string, folders: readonly string[]): Generator<ListedFile> {
  for (const name of namesIn(folder).filter((entry) => !isHidden(entry))) {
    const [path, stats] = [join(folder, name), statsOf(join(folder, name))];
    if (stats?.isDirectory()) yield* dataFiles(path, name.includes("=") ? [...folders, name.split("=")[0]!] : folders);
    else if (stats?.isFile() && stats.size > 0) yield { path, length: stats.size, modified: stats.mtimeMs, folders };
  }
}

async function columnsOf(file: ListedFile): Promise<Pick<TableSample, "fields" | "nanosTimestamps"> | undefined> {
  const { readFooter, withStoredUnit } = await import("../parquet/footer.js");
  try {
    const { columns } = readFooter(file);
    const nanos = columns.filter(
      ({ field, stored }) => field.type === "long" && stored.kind === "leaf" && stored.stamp?.form === "annotated",
    );
    return {
      fields: columns.map((column) => withStoredUnit(column.field, column)),
      nanosTimestamps: nanos.map(({ name }) => name),
    };
  } catch {
    return undefined;
  }
}
