// The Python environments of the tests: one for each pyspark, which is also a whole distribution of Spark.
// Run as a program, it installs them all.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheFolder } from "../dist/client/package-files.js";

export const PYSPARKS = ["4.3.0", "3.5.7"];
const DEADLINE_MILLIS = 20 * 60_000;

/** Ends this process if the command fails. */
export function run(command, args, options) {
  const { status, stdout } = spawnSync(command, args, { stdio: "inherit", timeout: DEADLINE_MILLIS, ...options });
  if (status !== 0) process.exit(status ?? 1);
  return stdout;
}

/** The variables that name this pyspark, which is installed if need be. Undefined where there is no Python. */
export function pysparkVariables(version) {
  const venv = join(cacheFolder(), `pyspark-${version}`);
  const [python, stamp] = [join(venv, "bin", "python"), join(venv, "installed")];
  const list = fileURLToPath(new URL(`../python/requirements/pyspark-${version}.txt`, import.meta.url));
  const wanted = readFileSync(list, "utf8");
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== wanted) {
    if (spawnSync("python3", ["-c", "import ensurepip, venv"]).status !== 0) return withoutPython(version);
    run("python3", ["-m", "venv", venv]);
    run(python, ["-m", "pip", "install", "--quiet", "--no-compile", "--requirement", list]);
    writeFileSync(stamp, wanted);
  }
  const home = run(python, ["-c", "import pyspark; print(pyspark.__path__[0])"], { stdio: "pipe" });
  return { SPARK_HOME: home.toString().trim(), PYSPARK_PYTHON: python };
}

function withoutPython(version) {
  console.warn(`Skipping pyspark ${version}: there is no python3 with venv.`);
  return undefined;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) PYSPARKS.forEach(pysparkVariables);
