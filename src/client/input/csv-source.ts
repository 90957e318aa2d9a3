import * as p from "../../engine/parameters/parameters.js";
import type { SparkFeatures } from "../backend/backend.js";
import { connectorNode, type TableNode } from "../backend/nodes.js";
import { instantText, optionsOf } from "../series/options.js";
import type { Arguments } from "../../engine/parameters/parameters.js";

/** The table of `readCsv`, whose times are read already, and the options that make it a series. */
export function csvSource(
  spark: SparkFeatures,
  paths: unknown,
  options: unknown,
): [table: TableNode, source: Arguments] {
  const { begin, end, expand, sequence, isSorted, ...own } = optionsOf(options, "readCsv");
  const located = p
    .listOf(p.text)
    .parse(paths, "readCsv's paths")
    .map((path) => spark.locate(path));
  const timeColumn = own.timeColumn ?? "time";
  const kept = p
    .optional(p.columnNames)
    .parse(own.columns, "readCsv's columns")
    ?.filter((name) => name !== timeColumn);
  const columns = kept && [
    ...new Set([...kept, ...(sequence === undefined || sequence === timeColumn ? [] : [sequence])]),
  ];
  return [
    connectorNode("readCsv", { ...own, paths: located, columns }),
    {
      begin: instantText(begin),
      end: instantText(end),
      expand,
      sequence: sequence === timeColumn ? undefined : sequence,
      isSorted,
      timeZone: own.timeZone,
      columns: kept,
    },
  ];
}
