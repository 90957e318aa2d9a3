import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { packagedConf, packageFile } from "../package-files.js";
import { bridgeJar } from "../spark-lines.js";
import type { Java } from "./find-java.js";
import type { SparkInstallation } from "./find-spark.js";
import { sparkDefaults } from "./spark-defaults.js";

export interface DriverCommand {
  readonly args: readonly string[];
  readonly env: NodeJS.ProcessEnv;
}

type Settings = Readonly<Record<string, string>>;

/** Spark takes the address of its UI from nowhere else. */
export const ON_LOOPBACK = { SPARK_LOCAL_IP: "127.0.0.1", SPARK_LOCAL_HOSTNAME: "127.0.0.1" };

/** A driver of ours ends with its client, so it has no session to time out. */
export const SESSION_TIMEOUT = "spark.connect.session.manager.defaultSessionTimeout";

export function isLocalMaster(master: string): boolean {
  return /^local(\[|$)/.test(master);
}

export function hasLocalMaster(conf: Settings): boolean {
  return isLocalMaster(conf["spark.master"] ?? "local");
}

/** The user's settings over ours. */
export function driverConf(given: Settings, scratch: string): Settings {
  return {
    ...packagedConf("driver"),
    ...(hasLocalMaster(given) && { ...packagedConf("local"), "spark.flint.node": process.execPath }),
    "spark.sql.warehouse.dir": pathToFileURL(join(scratch, "warehouse")).href,
    ...given,
    [SESSION_TIMEOUT]: "-1",
  };
}

/** The bridge comes last. */
export function driverClassPath(spark: SparkInstallation, conf: Settings): string[] {
  const { HADOOP_CONF_DIR, YARN_CONF_DIR, SPARK_CONF_DIR } = process.env;
  const inHome = spark.home && existsSync(join(spark.home, "conf")) ? join(spark.home, "conf") : undefined;
  const folders = [conf["spark.driver.extraClassPath"], HADOOP_CONF_DIR, YARN_CONF_DIR, SPARK_CONF_DIR ?? inHome];
  return [...folders.flatMap((folder) => folder || []), ...spark.jars, bridgeJar(spark.line)];
}

export function usersJvmOptions(conf: Settings): string {
  return `${conf["spark.driver.extraJavaOptions"]} ${process.env.JAVA_TOOL_OPTIONS} ${process.env.JDK_JAVA_OPTIONS}`;
}

export function jvmOptions(java: Java, conf: Settings, scratch: string): string[] {
  const temporary = join(scratch, "tmp");
  mkdirSync(temporary);
  const memory = conf["spark.driver.memory"];
  return [
    ...(memory === undefined ? [] : [`-Xmx${memory.replace(/^\d+$/, "$&m").replace(/b$/i, "")}`]),
    // Batches are large, short-lived arrays, which G1 handles slowly. A JVM refuses to start with two collectors.
    ...(/Use\w+GC/.test(usersJvmOptions(conf)) ? [] : ["-XX:+UseParallelGC"]),
    ...(java.version > 17 && java.version < 24 ? ["-Djava.security.manager=allow"] : []),
    ...(java.version >= 24 ? ["--sun-misc-unsafe-memory-access=allow"] : []),
    ...(process.platform === "linux" ? ["-XX:+UseTransparentHugePages"] : []),
    `-Djava.io.tmpdir=${temporary}`,
    `-Dlog4j2.configurationFile=${pathToFileURL(packageFile("spark-conf/log4j2.properties")).href}`,
  ];
}

export function argumentFileText(options: readonly string[]): string {
  return options.map((option) => `"${option.replace(/["\\]/g, "\\$&")}"\n`).join("");
}

/** Writes the driver's files into `scratch`. Settings go there, and the token into the environment: `ps` shows neither. */
export function prepareCommand(
  java: Java,
  spark: SparkInstallation,
  given: Settings,
  scratch: string,
  token: string,
  moreJvmOptions: readonly string[] = [],
): DriverCommand {
  const isLocal = hasLocalMaster(given);
  const conf = driverConf(given, scratch);
  const properties = Object.entries(conf).map((pair) => pair.map(escapeProperty).join("="));
  // A cluster's own defaults say how to reach it. Spark 3.5 reads only one file, in which the later line wins.
  const copiesDefaults = !isLocal && spark.line === "3.5";
  const defaults = copiesDefaults ? [sparkDefaults(spark.home), ""] : [];
  writeFileSync(join(scratch, "spark.properties"), [...defaults, ...properties].join("\n"));
  const options = [
    ...jvmOptions(java, conf, scratch),
    ...moreJvmOptions,
    "-cp",
    driverClassPath(spark, conf).join(delimiter),
  ];
  writeFileSync(
    join(scratch, "java.options"),
    argumentFileText(options) + (conf["spark.driver.extraJavaOptions"] ?? ""),
  );

  return {
    args: [
      ...[`@${packageFile("spark-conf/java.options")}`, "@java.options", "org.apache.spark.deploy.SparkSubmit"],
      ...(isLocal || copiesDefaults ? [] : ["--load-spark-defaults"]),
      ...["--properties-file", "spark.properties", "--class", "sparkflint.LocalDriver"],
      ...[pathToFileURL(bridgeJar(spark.line)).href, scratch, process.cwd()],
    ],
    env: {
      ...process.env,
      // With this set, spark-submit would act as a client of that server.
      SPARK_REMOTE: undefined,
      SPARK_HOME: spark.home,
      SPARK_CONNECT_AUTHENTICATE_TOKEN: token,
      PATH: [dirname(process.execPath), process.env.PATH].filter(Boolean).join(delimiter),
      ...(isLocal && ON_LOOPBACK),
    },
  };
}

function escapeProperty(text: string): string {
  return text.replace(/[^\w./,*[\]-]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
