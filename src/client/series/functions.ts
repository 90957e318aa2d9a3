import { isRecord, refuse } from "../../engine/parameters/parameters.js";
import { loadBundled } from "../../udf/closures/modules.js";
import { pack } from "../../udf/closures/pack.js";
import { drawsOnChanceOrClock } from "../../udf/closures/repeatable.js";
import { asTable, type SeriesNode } from "../backend/nodes.js";
import type { AnyRow } from "./row-types.js";

/**
 * Loads a JavaScript or TypeScript module so that its exports can run in the workers, bundled with its npm imports.
 * Type it with `fromModule<typeof import("./module.js")>(…)`.
 */
export function fromModule<Module = AnyRow>(path: string | URL): Module {
  if (typeof path !== "string" && !(path instanceof URL)) refuse(path, "fromModule's path", "a path or a file URL");
  return loadBundled(path) as Module;
}

/** A function packed, with what it uses as that is now. Anything else is left for the engine to refuse. */
export function packed(given: unknown, role: string): unknown {
  return typeof given === "function" ? pack(given, role) : given;
}

/**
 * Fused operators compute a row again for each range or operator that needs it. Where a function would then give
 * another value, its rows become a source instead.
 */
export function computedOnce(node: SeriesNode): SeriesNode {
  const isUnrepeatable = node.kind === "call" && drawsOnChanceOrClock(node.args);
  return isUnrepeatable ? { kind: "source", table: asTable(node), options: {} } : node;
}

/** An object of columns, with each value converted. */
export function eachColumn(given: unknown, convert: (value: unknown, name: string) => unknown): unknown {
  return isRecord(given)
    ? Object.fromEntries(Object.entries(given).map(([name, value]) => [name, convert(value, name)]))
    : given;
}
