// The files under some paths, as the bridge's `FileListing` finds them on Spark.
import { readdirSync } from "node:fs";
import { basename, resolve, sep } from "node:path";
import { quoteAll, SparkflintError } from "../../../engine/errors.js";
import { invalid } from "../../../engine/parameters/parameters.js";
import { findPaths, type Found, statsOf } from "./globs.js";
import { needsSpark } from "./needs-spark.js";

/** One version of a file. */
export interface ListedFile {
  readonly path: string;
  readonly length: number;
  readonly modified: number;
  /** The names in the folders such as `day=2024-01-02` that lie between the user's path and the file. */
  readonly folders: readonly string[];
}

export interface Listing {
  /** In the order of their paths. */
  readonly files: readonly ListedFile[];
  /** The columns whose values are in the names of folders. */
  readonly folders: readonly string[];
}

const URL_START = /^([a-z][\w+.-]+):\//i;

/** An absolute path of this machine, with forward slashes. */
export function localPath(path: string): string {
  if (path === "") throw invalid("The path is empty. Name a file or a folder.");
  const scheme = URL_START.exec(path)?.[1]?.toLowerCase();
  if (scheme !== undefined && scheme !== "file")
    throw needsSpark(`The file system ${scheme}:`, "copy the files to this machine");
  return resolve(scheme ? path.replace(/^file:(\/\/(localhost)?)?/i, "") : path).replaceAll(sep, "/");
}

export function listFiles(paths: readonly string[]): Listing {
  const found = paths.flatMap(findOrRefuse).filter(({ path, isNamed }) => isNamed || !isHidden(basename(path)));
  const isNamedHidden = ({ path, stats }: Found): boolean => stats.isFile() && isHidden(basename(path));
  const under = found.filter((root) => !isNamedHidden(root)).flatMap((root) => filesUnder(root, []));
  const folders = folderColumns(under.map(({ file }) => file));
  // As in Spark, a folder within a folder is read only as a partition.
  const visible = under.filter(({ depth }) => folders.length > 0 || depth <= 1).map(({ file }) => file);
  if (visible.length === 0 && under.length > 0) {
    throw new SparkflintError(
      "FILE_NOT_FOUND",
      `${paths[0]} has files only in its folders, such as ${under[0]!.file.path}. Name those with a pattern, as in ${paths[0]}/*.`,
    );
  }

  // A list of all the names in a folder has checksums and markers among them.
  const extensions = new Set(visible.map(({ path }) => extensionOf(path)));
  const hidden = found
    .filter(isNamedHidden)
    .filter(({ path }) => visible.length === 0 || (extensions.has(extensionOf(path)) && !/\/\._[^/]*$/.test(path)))
    .map((root) => listed(root, []));
  const files = [...visible, ...hidden].sort((a, b) => (a.path < b.path ? -1 : a.path > b.path ? 1 : 0));
  return { files, folders };
}

/** As Spark's readers decide it. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("=")) || name.endsWith("._COPYING_");
}

function findOrRefuse(path: string): Found[] {
  const found = findPaths(path);
  if (found.length === 0) throw new SparkflintError("FILE_NOT_FOUND", `Path does not exist: ${path}. Check the path.`);
  if (found.length === 1 && statsOf(`${found[0]!.path}/_spark_metadata`))
    throw needsSpark(`The log of the streaming query that wrote ${path}`);
  return found;
}

/** `names` lead from the user's path to this entry. */
function filesUnder(entry: Found, names: readonly string[]): { file: ListedFile; depth: number }[] {
  if (!entry.stats.isDirectory()) return [{ file: listed(entry, names.slice(0, -1)), depth: names.length }];
  return readdirSync(entry.path).flatMap((name) => {
    const path = `${entry.path.replace(/\/$/, "")}/${name}`;
    const stats = isHidden(name) ? undefined : statsOf(path);
    return stats ? filesUnder({ path, stats, isNamed: false }, [...names, name]) : [];
  });
}

function listed({ path, stats }: Found, between: readonly string[]): ListedFile {
  // Opening a FIFO would wait for its writer without end.
  if (!stats.isFile())
    throw invalid(
      `${path} is a pipe or a device, and a file is opened more than once. Save what it gives as a file, and read that.`,
    );
  const folders = between.filter((name) => name.indexOf("=") > 0).map((name) => name.slice(0, name.indexOf("=")));
  return { path, length: stats.size, modified: stats.mtimeMs, folders };
}

function folderColumns(files: readonly ListedFile[]): readonly string[] {
  const [first, ...others] = files.filter(({ folders }) => folders.length > 0);
  const odd = others.find(({ folders }) => folders.join("/") !== first!.folders.join("/"));
  if (!odd) return first?.folders ?? [];
  throw invalid(
    `${first!.path} is partitioned by ${quoteAll(first!.folders)}, but ${odd.path} by ${quoteAll(odd.folders)}. ` +
      "Read each kind of folder as a series of its own.",
  );
}

function extensionOf(path: string): string {
  return /^.+\.([^.]*)$/.exec(basename(path))?.[1] ?? "";
}
