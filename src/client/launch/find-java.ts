import { join } from "node:path";
import { SparkflintError } from "../../engine/errors.js";
import { runTool } from "./run-tool.js";

export interface Java {
  readonly command: string;
  readonly version: number;
  /** All that it says of its version. */
  readonly build: string;
}

const OLDEST = 17;
const CURE = "Install a JDK 17 or 21, and put its java on the PATH or set JAVA_HOME to its folder.";

/** The Java of JAVA_HOME, else that on the PATH. */
export async function findJava(): Promise<Java> {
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
  if (version < OLDEST) {
    throw new SparkflintError(
      "JAVA_VERSION",
      `Spark 4 needs Java ${OLDEST} or later, but ${command} is Java ${version}. ${CURE}`,
    );
  }
  return { command, version, build: output.replace(/^.*Picked up .*\n/gm, "") };
}

/** Spark 4.0's Hadoop calls a method that Java 24 took away. */
export function checkJavaSuits({ command, version }: Java, sparkVersion: string): void {
  if (version < 24 || !sparkVersion.startsWith("4.0.")) return;
  throw new SparkflintError(
    "JAVA_VERSION",
    `Spark ${sparkVersion} does not run on Java ${version} (${command}). ${CURE} Or set SPARK_HOME to a later Spark.`,
  );
}
