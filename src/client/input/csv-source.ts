import type { Arguments } from "../../engine/parameters/parameters.js";
import type { Backend, FileFeatures } from "../backend/backend.js";
import type { TableNode } from "../backend/nodes.js";
import { textSource } from "./text-source.js";

export function csvSource(
  files: Pick<FileFeatures, "locate">,
  paths: unknown,
  options: unknown,
): [table: TableNode, source: Arguments] {
  return textSource(
    { write: true, locate: (path: string) => files.locate(path) } as unknown as Backend,
    "readCsv",
    paths,
    options,
  );
}
