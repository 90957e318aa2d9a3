import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { SparkflintError } from "../../engine/errors.js";
import { cacheFolder } from "../package-files.js";
import type { SparkInstallation } from "./find-spark.js";
import { runTool } from "./run-tool.js";

const SPARK_VERSION = "4.0.1";
const DEADLINE_MILLIS = 30 * 60_000;

interface Wanted {
  /** For messages. */
  readonly title: string;
  /** For the file that lists its jars. */
  readonly name: string;
  /** Elements of a POM. */
  readonly dependencies: readonly string[];
  readonly withoutMaven: string;
  readonly cure: string;
}

export async function sparkFromMaven(): Promise<SparkInstallation> {
  const cure = "set SPARK_HOME to a Spark 4, run `pip install pyspark`, or install Maven so that it can fetch Spark";
  const jars = await jarsFromMaven({
    title: `Spark ${SPARK_VERSION}`,
    name: `spark-${SPARK_VERSION}`,
    // The Connect server needs MLlib whenever a session closes.
    dependencies: ["sql", "connect", "mllib"].map((name) => dependency(`spark-${name}_2.13`, SPARK_VERSION)),
    withoutMaven: `There is no SPARK_HOME, no pyspark 4 and no working mvn. To get Spark, ${cure}. local() needs none.`,
    cure,
  });
  return { version: SPARK_VERSION, line: "4", jars };
}

/** For a Spark 3.5. The one jar holds all that Spark's own jars lack. */
export function connectServerFromMaven(installed: string): Promise<string[]> {
  // A vendor's build adds to the version.
  const version = /^3\.5\.\d+/.exec(installed)?.[0] ?? "3.5.0";
  const alone = "<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>";
  const cure = `put spark-connect_2.12-${version}.jar into Spark's folder jars`;
  return jarsFromMaven({
    title: `the Connect server of Spark ${version}`,
    name: `spark-connect-${version}`,
    dependencies: [dependency("spark-connect_2.12", version, alone)],
    withoutMaven: `Spark 3.5 comes without its Connect server, and there is no working mvn. Install Maven, or ${cure}.`,
    cure,
  });
}

function dependency(artifact: string, version: string, more = ""): string {
  return `<dependency><groupId>org.apache.spark</groupId><artifactId>${artifact}</artifactId><version>${version}</version>${more}</dependency>`;
}

/** Jars in the user's Maven repository. Maven runs once, with the user's own mirrors; only the list is ours. */
export async function jarsFromMaven(wanted: Wanted): Promise<string[]> {
  const list = join(cacheFolder(), `${wanted.name}.classpath`);
  const readJars = async (): Promise<string[]> => (await readFile(list, "utf8")).trim().split(delimiter);
  if (!existsSync(list) || !(await readJars()).every(existsSync)) await resolveInto(list, wanted);
  return readJars();
}

async function resolveInto(list: string, { title, dependencies, withoutMaven, cure }: Wanted): Promise<void> {
  const shell = process.platform === "win32";
  if ((await runTool("mvn", ["--version"], { millis: 60_000, shell })).outcome !== "ok")
    throw new SparkflintError("SPARK_NOT_FOUND", withoutMaven);
  console.error(`sparkflint: getting ${title} with Maven. This happens once, and may take a few minutes.`);
  await mkdir(cacheFolder(), { recursive: true });
  const cwd = await mkdtemp(join(cacheFolder(), "maven-"));
  try {
    await writeFile(
      join(cwd, "pom.xml"),
      `<project>
        <modelVersion>4.0.0</modelVersion>
        <groupId>sparkflint</groupId><artifactId>spark</artifactId><version>1</version>
        <dependencies>${dependencies.join("")}</dependencies>
      </project>`,
    );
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
        `Maven could not get ${title}: ${reason}\nCheck its mirrors and proxy, or ${cure}.`,
      );
    }
    await rename(join(cwd, "classpath"), list);
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
