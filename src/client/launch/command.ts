import { mkdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { BRIDGE_JAR, packagedConf, packageFile } from "../package-files.js";
import type { Java } from "./find-java.js";
import type { SparkInstallation } from "./find-spark.js";

export interface DriverCommand {
  readonly args: readonly string[];
  readonly env: NodeJS.ProcessEnv;
}

/** Writes the driver's files into `scratch`. Settings go there, and the token into the environment: `ps` shows neither. */
export function prepareCommand(
  java: Java,
  spark: SparkInstallation,
  own: Readonly<Record<string, string>>,
  scratch: string,
  token: string,
): DriverCommand {
  const isLocal = /^local(\[|$)/.test(own["spark.master"] ?? "local");
  const conf: Record<string, string> = {
    ...packagedConf("driver"),
    ...(isLocal && { ...packagedConf("local"), "spark.flint.node": process.execPath }),
    "spark.sql.warehouse.dir": pathToFileURL(join(scratch, "warehouse")).href,
    ...own,
  };
  const temporary = join(scratch, "tmp");
  mkdirSync(temporary);
  writeFileSync(
    join(scratch, "spark.properties"),
    Object.entries(conf)
      .map((pair) => pair.map(escapeProperty).join("="))
      .join("\n"),
  );

  const memory = conf["spark.driver.memory"];
  const classPath = [
    conf["spark.driver.extraClassPath"],
    process.env.HADOOP_CONF_DIR,
    ...spark.jars,
    BRIDGE_JAR,
  ].filter(Boolean);
  const options = [
    ...(memory === undefined ? [] : [`-Xmx${memory.replace(/^\d+$/, "$&m").replace(/b$/i, "")}`]),
    // Batches are large, short-lived arrays, which G1 handles slowly. A JVM refuses to start with two collectors.
    ...(/Use\w+GC/.test(
      `${conf["spark.driver.extraJavaOptions"]} ${process.env.JAVA_TOOL_OPTIONS} ${process.env.JDK_JAVA_OPTIONS}`,
    )
      ? []
      : ["-XX:+UseParallelGC"]),
    ...(java.version > 17 && java.version < 24 ? ["-Djava.security.manager=allow"] : []),
    ...(java.version >= 24 ? ["--sun-misc-unsafe-memory-access=allow"] : []),
    `-Djava.io.tmpdir=${temporary}`,
    `-Dlog4j2.configurationFile=${pathToFileURL(packageFile("spark-conf/log4j2.properties")).href}`,
    "-cp",
    classPath.join(delimiter),
  ];
  const lines = [
    ...options.map((option) => `"${option.replace(/["\\]/g, "\\$&")}"`),
    conf["spark.driver.extraJavaOptions"] ?? "",
  ];
  writeFileSync(join(scratch, "java.options"), lines.join("\n"));

  return {
    args: [
      ...[`@${packageFile("spark-conf/java.options")}`, "@java.options", "org.apache.spark.deploy.SparkSubmit"],
      ...["--properties-file", "spark.properties", "--class", "sparkflint.LocalDriver", pathToFileURL(BRIDGE_JAR).href],
      ...[scratch, process.cwd()],
    ],
    env: {
      ...process.env,
      // With this set, spark-submit would act as a client of that server.
      SPARK_REMOTE: undefined,
      SPARK_HOME: spark.home,
      SPARK_CONNECT_AUTHENTICATE_TOKEN: token,
      PATH: [dirname(process.execPath), process.env.PATH].filter(Boolean).join(delimiter),
      ...(isLocal && { SPARK_LOCAL_IP: "127.0.0.1", SPARK_LOCAL_HOSTNAME: "127.0.0.1" }),
    },
  };
}

function escapeProperty(text: string): string {
  return text.replace(/[^\w./,*[\]-]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
