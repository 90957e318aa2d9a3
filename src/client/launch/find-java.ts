import { join } from "node:path";
import { SparkflintError } from "../../engine/errors.js";
import type { SparkLine } from "../spark-lines.js";
import { runTool } from "./run-tool.js";

export interface Java {
  readonly command: string;
  readonly version: number;
  /** All that it says of its version. */
  readonly build: string;
}

const OLDEST: Record<SparkLine, number> = { "3.5": 11, "4": 17 };
const CURE = "Install a JDK 17 or 21, and put its java on the PATH or set JAVA_HOME to its folder.";

/** The Java of JAVA_HOME, else that on the PATH. */
export async function findJava(line: SparkLine = "4"): Promise<Java> {
  const home = process.env.JAVA_HOME;
  const command = home ? join(home, "bin", "java") : "java";
  const { outcome, output } = await runTool(command, ["-version"], { millis: 20_000 });
  const [, first, second] = /version "(\d+)(?:\.(\d+))?/.exec(output) ?? [];
  if (outcome !== "ok" || first === undefined) {
    const missing = home ? `JAVA_HOME is ${home}, which has no bin/java` : "there is no java on the PATH";
    const cause = outcome === "missing" ? missing : `${command} -version failed: ${output.split("\n")[0]}`;
    throw new SparkflintError("JAVA_NOT_FOUND", `Spark needs Java, but ${cause}. ${CURE} local() needs none.`);
  }
  const version = Number(first === "1" ? second : first);
  if (version < OLDEST[line]) {
    throw new SparkflintError(
      "JAVA_VERSION",
      `On Spark ${line} we need Java ${OLDEST[line]} or later, but ${command} is Java ${version}. ${CURE}`,
    );
  }
  return { command, version, build: output.replace(/^.*Picked up .*\n/gm, "") };
}

/** Spark 4.0's Hadoop calls a method that Java 24 took away, and Spark 3.5's Arrow one that Java 21 did. */
export function checkJavaSuits({ command, version }: Java, sparkVersion: string): void {
  const isSpark3 = sparkVersion.startsWith("3.");
  if (isSpark3 ? version < 21 : version < 24 || !sparkVersion.startsWith("4.0.")) return;
  const cure = isSpark3 ? "Set JAVA_HOME to a JDK 11 or 17." : CURE;
  throw new SparkflintError(
    "JAVA_VERSION",
    `Spark ${sparkVersion} does not run on Java ${version} (${command}). ${cure} Or set SPARK_HOME to a later Spark.`,
  );
}
