import { readArrow } from "../../connectors/arrow/read-arrow.js";
import { msg, option } from "../../engine/wording.js";
import type { Backend } from "../backend/backend.js";
import { connectorNode, type TableNode } from "../backend/nodes.js";

/** Arrow files as a plain table. Spark has no reader of them, so a connector reads them on either engine. */
export function arrowTable(files: Required<Pick<Backend, "locate">>, paths: unknown): TableNode {
  const given = readArrow.parameters.paths.parse(paths, msg`readArrow's ${option("paths")}`);
  return connectorNode("readArrow", { paths: given.map((path) => files.locate(path)) });
}
