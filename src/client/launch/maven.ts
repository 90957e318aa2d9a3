import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";

import { delimiter, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { SparkflintError } from "../../engine/errors.js";
import type { SparkInstallation } from "./find-spark.js";
import { runTool } from "./run-tool.js";
import { cacheFolder } from "../package-files.js";

const SPARK_VERSION = "4.0.1";
const DEADLINE_MILLIS = 30 * 60_000;
const CURE = "set SPARK_HOME to a Spark 4, run `pip install pyspark`, or install Maven so that it can fetch Spark";

function dependency(name: string): string {
  return `<dependency><groupId>org.apache.spark</groupId><artifactId>spark-${name}_2.13</artifactId><version>${SPARK_VERSION}</version></dependency>`;
}

// The Connect server needs MLlib whenever a session closes.
const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>sparkflint</groupId><artifactId>spark</artifactId><version>${SPARK_VERSION}</version>
  <dependencies>${["sql", "connect", "mllib"].map(dependency).join("")}</dependencies>
</project>`;

/** Spark's jars in the user's Maven repository. Maven runs once, with the user's own mirrors; only the list is ours. */
export async function sparkFromMaven(): Promise<SparkInstallation> {
  const cache = cacheFolder();
  const list = join(cache, `spark-${SPARK_VERSION}.classpath`);
  const readJars = async (): Promise<string[]> => (await readFile(list, "utf8")).trim().split(delimiter);
  if (!existsSync(list) || !(await readJars()).every(existsSync)) await resolveInto(cache, list);
  return { version: SPARK_VERSION, jars: await readJars() };
}

async function resolveInto(cache: string, list: string): Promise<void> {
  const shell = process.platform === "win32";
  if ((await runTool("mvn", ["--version"], { millis: 60_000, shell })).outcome !== "ok") {
    throw new SparkflintError(
      "SPARK_NOT_FOUND",
      `There is no SPARK_HOME, no pyspark 4 and no working mvn. To get Spark, ${CURE}. local() needs none.`,
    );
  }
  console.error(
    `sparkflint: getting Spark ${SPARK_VERSION} with Maven. This happens once, and may take a few minutes.`,
  );
  await mkdir(cache, { recursive: true });
  const cwd = await mkdtemp(join(cache, "maven-"));
  try {
    await writeFile(join(cwd, "pom.xml"), POM);
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath";
    const { outcome, output } = await runTool("mvn", ["-B", "-q", goal, "-Dmdep.outputFile=classpath"], {
      millis: DEADLINE_MILLIS,
      cwd,
      shell,
    });
    if (outcome !== "ok") {
      const reason = stripVTControlCharacters(output).trim().split("\n")[0];
      throw new SparkflintError(
        "SPARK_NOT_FOUND",
        `Maven could not get Spark ${SPARK_VERSION}: ${reason}\nCheck its mirrors and proxy, or ${CURE}.`,
      );
    }
    await rename(join(cwd, "classpath"), list);
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
