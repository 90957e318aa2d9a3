import { SparkflintError } from "../../../engine/errors.js";

/** The command line shows the first sentence as its reason to choose Spark. */
export function needsSpark(feature: string, otherCure?: string): SparkflintError {
  const cure = `Use a session from connect()${otherCure ? `, or ${otherCure}` : ""}.`;
  return new SparkflintError("NEEDS_SPARK", `${feature} needs Spark, and local() has none. ${cure}`);
}
