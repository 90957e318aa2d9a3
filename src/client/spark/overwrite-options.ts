// A writer passes over an option that it does not know. If that option was to limit an overwrite, the whole table goes.
import { distance } from "fastest-levenshtein";
import { quote } from "../../engine/errors.js";
import { invalid } from "../../engine/parameters/parameters.js";
import type { TextOptions } from "../backend/nodes.js";

export const OVERWRITE_MODE = "partitionOverwriteMode";

/** The options by which Spark, Delta and Iceberg replace only a part of a table. */
export const LIMITING_OPTIONS = [OVERWRITE_MODE, "replaceWhere", "replaceOn", "replaceUsing", "overwrite-mode"];

/** As in Spark, an option's name has no case. */
export function optionNamed(options: TextOptions, name: string): string | undefined {
  return Object.entries(options).find(([given]) => given.toLowerCase() === name.toLowerCase())?.[1];
}

/** For an overwrite of something that exists. `honoured` are the limiting options that its writer knows. */
export function refuseIgnoredLimits(options: TextOptions, honoured: readonly string[]): void {
  for (const [name, value] of Object.entries(options)) {
    if (honoured.some((known) => known.toLowerCase() === name.toLowerCase()) || !seemsToLimit(name, value)) continue;
    const cure = honoured.includes(OVERWRITE_MODE)
      ? `To replace only the partitions that are written, pass partitionBy and ${OVERWRITE_MODE}: "dynamic", ` +
        'or name them, as in replace: { day: "2024-01-02" }'
      : "To replace a part of it, use INSERT OVERWRITE or DELETE in sql()";
    const known = honoured.length > 1 ? ` It knows ${honoured.join(", ")}.` : "";
    throw invalid(
      `This writer does not know the option ${quote(name)}, and would replace the whole table.${known} ` +
        `${cure}. To replace it all, leave the option out.`,
    );
  }
}

function seemsToLimit(name: string, value: string): boolean {
  if (/^static$/i.test(value)) return false;
  if (/^dynamic$/i.test(value.trim())) return true;
  const plain = (text: string): string => text.toLowerCase().replace(/^.*\.|[^a-z]/g, "");
  return [...LIMITING_OPTIONS, "replace", "partitionOverwrite", "dynamicPartitionOverwrite", "overwriteWhere"].some(
    (limiting) => distance(plain(name), plain(limiting)) <= limiting.length / 4,
  );
}
