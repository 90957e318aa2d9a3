import { timeReading } from "../../engine/joins/time-columns.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import type { SeriesNode } from "../backend/nodes.js";

/**
 * The options by which a series' source read its times, for the other columns that hold times. Were `time` read in a
 * zone and `knownAt` in UTC, a join would look ahead. Of several sources, it is the one whose rows the series has.
 */
export function sourceTimeOptions(series: SeriesNode, sessionZone: string | undefined): Arguments {
  const found: Record<string, unknown> = {};
  for (let node: SeriesNode | undefined = series; node; node = firstInputOf(node)) {
    if (node.kind !== "source") continue;
    // A connector reads the times itself.
    const given: Arguments = { ...(node.table.kind === "connector" && node.table.args), ...node.options };
    for (const name of Object.keys(timeReading.fields!)) found[name] ??= given[name];
  }
  return { ...found, timeZone: found.timeZone ?? sessionZone };
}

function firstInputOf(node: SeriesNode): SeriesNode | undefined {
  if (node.kind === "source") return node.table.kind === "series" ? node.table.series : undefined;
  return node.kind === "call" ? node.inputs[0] : node.input;
}
