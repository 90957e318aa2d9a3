import type { WriteTarget } from "../backend/backend.js";
import { EXACT_TIME_FORMATS } from "../output/csv-output.js";
import { withDefaults } from "../backend/spark-options.js";

/** A folder of JSON gets times with their microseconds, as in `local()`, unless the caller gives a format. */
export function withExactJsonTimes(target: WriteTarget): WriteTarget {
  const { format, table, options } = target;
  if (format?.toLowerCase() !== "json" || table !== undefined) return target;
  return { ...target, options: withDefaults(EXACT_TIME_FORMATS, options) };
}
