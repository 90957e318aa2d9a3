import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { SparkflintError } from "../../engine/errors.js";
import { packageFile } from "../package-files.js";
import { sparkFromMaven } from "./maven.js";
import { runTool } from "./run-tool.js";

export interface SparkInstallation {
  readonly version: string;
  readonly jars: readonly string[];
  readonly home?: string;
}

const FIND_PYSPARK = "import importlib.util as u; print(u.find_spec('pyspark').submodule_search_locations[0])";

/** The Spark in `home` or SPARK_HOME, else an installed pyspark's, else Maven's. */
export async function findSpark(home: string | undefined): Promise<SparkInstallation> {
  const named = home ?? process.env.SPARK_HOME;
  if (!named) return (await pysparkInstallation()) ?? sparkFromMaven();
  const found = installationAt(resolve(named));
  if (typeof found !== "string") return found;
  const setting = home === undefined ? "SPARK_HOME" : "sparkHome";
  throw new SparkflintError(
    "SPARK_NOT_FOUND",
    `${setting} is ${named}, which ${found}. Point it at Spark 4, or unset it to let Maven fetch one.`,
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
    if (typeof found !== "string") return found;
  }
  return undefined;
}

/** The installation, or what is wrong with it. */
function installationAt(home: string): SparkInstallation | string {
  const folder = join(home, "jars");
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".jar")) : [];
  const version = names.map((name) => /^spark-core_[\d.]+-(.+)\.jar$/.exec(name)?.[1]).find(Boolean);
  if (version === undefined) return "holds no jars/spark-core";
  if (parseInt(version) < 4) return `holds Spark ${version}`;
  if (!names.some((name) => name.startsWith("spark-connect_"))) return "lacks the spark-connect jar";
  return { version, home, jars: names.map((name) => join(folder, name)) };
}
