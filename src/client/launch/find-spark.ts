import { existsSync, readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { SparkflintError } from "../../engine/errors.js";
import { packageFile } from "../package-files.js";
import { lineOf, type SparkLine } from "../spark-lines.js";
import { checkJavaSuits, findJava, type Java } from "./find-java.js";
import { connectServerFromMaven, sparkFromMaven } from "./maven.js";
import { runTool } from "./run-tool.js";

export interface SparkInstallation {
  readonly version: string;
  readonly line: SparkLine;
  readonly jars: readonly string[];
  /** Those of the `jars` that are not in `home`. Spark 3.5 comes without its Connect server. */
  readonly addedJars?: readonly string[];
  readonly home?: string;
}

const FIND_PYSPARK = "import importlib.util as u; print(u.find_spec('pyspark').submodule_search_locations[0])";

/** A Spark, and a Java that suits it. The Java is checked first, since Spark may have to be fetched. */
export async function findJavaAndSpark(home: string | undefined): Promise<{ java: Java; spark: SparkInstallation }> {
  const java = await findJava(namedLine(home));
  const spark = await findSpark(home);
  checkJavaSuits(java, spark.version);
  return { java, spark };
}

/** A driver of ours is Spark 3.5 only where the user names one. */
export function namedLine(home: string | undefined): SparkLine {
  const named = home ?? process.env.SPARK_HOME;
  const found = named && installationAt(resolve(named));
  return typeof found === "object" ? found.line : "4";
}

/** The Spark in `home` or SPARK_HOME, else that of an installed pyspark 4, else Maven's. */
export async function findSpark(home: string | undefined): Promise<SparkInstallation> {
  const named = home ?? process.env.SPARK_HOME;
  if (!named) return (await pysparkInstallation()) ?? sparkFromMaven();
  const found = installationAt(resolve(named));
  if (typeof found !== "string") return withConnectServer(found);
  const setting = home === undefined ? "SPARK_HOME" : "sparkHome";
  throw new SparkflintError(
    "SPARK_NOT_FOUND",
    `${setting} is ${named}, which ${found}. Point it at Spark 4 or 3.5, or unset it to let Maven fetch one.`,
  );
}

async function pysparkInstallation(): Promise<SparkInstallation | undefined> {
  for (const python of [process.env.PYSPARK_PYTHON, "python3", "python"]) {
    if (!python) continue;
    // Not in the user's folder, whose files Python would import.
    const { outcome, stdout } = await runTool(python, ["-c", FIND_PYSPARK], {
      millis: 10_000,
      cwd: packageFile("spark-conf"),
    });
    const found = outcome === "ok" ? installationAt(stdout.trim()) : "is absent";
    if (typeof found !== "string" && found.line === "4") return found;
  }
  return undefined;
}

/** The installation, or what is wrong with it. */
function installationAt(home: string): SparkInstallation | string {
  const folder = join(home, "jars");
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".jar")) : [];
  const [, scala, version] = names.map((name) => /^spark-core_([\d.]+)-(.+)\.jar$/.exec(name)).find(Boolean) ?? [];
  if (version === undefined) return "holds no jars/spark-core";
  const line = lineOf(version);
  if (!line) return `holds Spark ${version}`;
  if (line === "3.5" && scala !== "2.12") return `holds Spark ${version} for Scala ${scala}, not for Scala 2.12`;
  if (line === "4" && !names.some(isConnectServer)) return "lacks the spark-connect jar";
  return { version, line, home, jars: names.map((name) => join(folder, name)) };
}

function isConnectServer(jar: string): boolean {
  return basename(jar).startsWith("spark-connect_");
}

async function withConnectServer(spark: SparkInstallation): Promise<SparkInstallation> {
  if (spark.jars.some(isConnectServer)) return spark;
  const addedJars = await connectServerFromMaven(spark.version);
  return { ...spark, addedJars, jars: [...spark.jars, ...addedJars] };
}
