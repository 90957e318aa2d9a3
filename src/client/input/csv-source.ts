import { readCsv as connector } from "../../connectors/csv/read-csv.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import { msg, option } from "../../engine/wording.js";
import type { FileFeatures } from "../backend/backend.js";
import { connectorNode, type TableNode } from "../backend/nodes.js";
import { readerOptions } from "./source-options.js";
import * as readers from "./readers.js";
import type { CsvOptions } from "../series/options.js";

/** The table of `readCsv`, whose times are read already, and the options that make it a series. */
export function csvSource(
  files: Pick<FileFeatures, "locate">,
  paths: unknown,
  options: CsvOptions | undefined,
): [table: TableNode, source: Arguments] {
  const located = connector.parameters.paths
    .parse(paths, msg`readCsv's ${option("paths")}`)
    .map((path) => files.locate(path));
  const { source, parsed } = readerOptions(readers.readCsv, options);
  const isConnectors = ([name]: [string, unknown]): boolean => Object.hasOwn(connector.parameters, name);
  const ofConnector = Object.fromEntries(Object.entries(options ?? {}).filter(isConnectors));
  const ofSeries = Object.fromEntries(Object.entries(source).filter((entry) => !isConnectors(entry)));

  // The connector renames the time column, and must also read the column that orders equal times.
  const timeColumn = parsed.timeColumn ?? "time";
  const sequence = parsed.sequence === timeColumn ? undefined : parsed.sequence;
  const kept = parsed.columns?.filter((name) => name !== timeColumn);
  const read = kept && sequence !== undefined && !kept.includes(sequence) ? [...kept, sequence] : kept;
  return [
    connectorNode("readCsv", { ...ofConnector, paths: located, columns: read }),
    { ...ofSeries, sequence, timeZone: source.timeZone, columns: kept },
  ];
}
