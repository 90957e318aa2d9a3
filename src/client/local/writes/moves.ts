// Which renames bring a write's new files into its target.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { SparkflintError } from "../../../engine/errors.js";
import { statsOf } from "../files/globs.js";
import { isHidden } from "../files/listing.js";
import { behindLinks, copyAccess, type Move } from "./work-folder.js";

export type Placement =
  | { readonly mode: "error" | "ignore" | "overwrite" | "append" }
  /** Replaces the partitions that are written, down to this depth of folders, and takes out those `removed`. */
  | { readonly mode: "dynamic"; readonly depth: number; readonly removed: readonly string[] };

export function plannedMoves(fresh: string, target: string, placement: Placement): Move[] {
  const moveIn = (path: string): Move => ({ path, out: false });
  const moveOut = (path: string): Move => ({ path, out: true });
  const isInTarget = (path: string): boolean => existsSync(join(target, path));

  function replacing(path: string): Move[] {
    if (!isInTarget(path)) return [moveIn(path)];
    copyAccess(behindLinks(join(target, path)), join(fresh, path));
    return [moveOut(path), moveIn(path)];
  }

  function partitions(prefix: string, depth: number): string[] {
    const paths = foldersIn(join(fresh, prefix)).map((name) => prefix + name);
    return depth === 1 ? paths : paths.flatMap((path) => partitions(`${path}/`, depth - 1));
  }

  /** A data file's name is unique. The marker `_SUCCESS` comes last, and only where the target has none. */
  function files(prefix: string): string[] {
    const entries = readdirSync(join(fresh, prefix), { withFileTypes: true });
    const data = entries
      .filter(({ name }) => !isHidden(name))
      .flatMap((entry) => (entry.isDirectory() ? files(`${prefix}${entry.name}/`) : prefix + entry.name));
    const markers = entries.filter(({ name }) => isHidden(name)).map(({ name }) => prefix + name);
    return [...data, ...markers.filter((marker) => !isInTarget(marker))];
  }

  if (!isInTarget("")) return [moveIn("")];
  switch (placement.mode) {
    case "overwrite":
      return replacing("");
    case "append":
      return files("").map(moveIn);
    case "dynamic": {
      const written = new Set(partitions("", placement.depth));
      const emptied = placement.removed.filter((path) => !written.has(path) && isInTarget(path));
      return [...emptied.map(moveOut), ...[...written].flatMap(replacing)];
    }
    case "ignore":
      return [];
    case "error":
      throw new SparkflintError(
        "ALREADY_EXISTS",
        `Another writer has made ${target} meanwhile. Choose another path or mode.`,
      );
  }
}

/** The names of the folders in a folder, if it exists. */
export function foldersIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names.filter((name) => !isHidden(name) && statsOf(join(folder, name))?.isDirectory());
}
