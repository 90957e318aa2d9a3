import { BRIDGE_JAR, packageFile } from "./package-files.js";

/** The releases of Spark that one jar of ours serves. */
export type SparkLine = "3.5" | "4";

export const SPARK_LINES: readonly SparkLine[] = ["3.5", "4"];

/** Undefined for a Spark that is too old. */
export function lineOf(version: string): SparkLine | undefined {
  if (version.startsWith("3.5.")) return "3.5";
  return parseInt(version) >= 4 ? "4" : undefined;
}

/** The jar that holds the bridge and the worker, for Spark 4 or for Spark 3.5 with Scala 2.12. */
export function bridgeJar(line: SparkLine): string {
  return line === "3.5" ? packageFile("dist/sparkflint-spark-3.5.jar") : BRIDGE_JAR;
}
