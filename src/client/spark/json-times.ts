import type { WriteTarget } from "../backend/backend.js";
import { EXACT_TIME_FORMATS } from "../output/csv-output.js";
import { optionNamed } from "./overwrite-options.js";

/** A folder of JSON gets times with their microseconds, as in `local()`, unless the caller gives a format. */
export function withExactJsonTimes(target: WriteTarget): WriteTarget {
  const { format, table, options } = target;
  if (format?.toLowerCase() !== "json" || table !== undefined) return target;
  const defaults = Object.entries(EXACT_TIME_FORMATS).filter(([name]) => optionNamed(options, name) === undefined);
  return { ...target, options: { ...Object.fromEntries(defaults), ...options } };
}
