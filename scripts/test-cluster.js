// Runs the cluster tests on the oldest Spark that we support, from Maven, and on pyspark's, which is a whole
// distribution. With SPARK_HOME set it runs on that alone. Arguments go to vitest.
import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheFolder } from "../dist/client/package-files.js";

const PYSPARK = "4.3.0";
// With pandas 3, pyspark prints a warning among the results.
const FOR_UDFS = ["pandas<3", "pyarrow"];
const DEADLINE_MILLIS = 20 * 60_000;
const vitest = fileURLToPath(new URL("../node_modules/vitest/vitest.mjs", import.meta.url));

function run(command, args, options) {
  const { status, stdout } = spawnSync(command, args, { stdio: "inherit", timeout: DEADLINE_MILLIS, ...options });
  if (status !== 0) process.exit(status ?? 1);
  return stdout;
}

function installPyspark() {
  const venv = join(cacheFolder(), `pyspark-${PYSPARK}`);
  const [python, stamp] = [join(venv, "bin", "python"), join(venv, "installed-for-udfs")];
  if (!existsSync(stamp)) {
    if (spawnSync("python3", ["-c", "import ensurepip, venv"]).status !== 0) return undefined;
    run("python3", ["-m", "venv", "--clear", venv]);
    run(python, ["-m", "pip", "install", "--quiet", `pyspark==${PYSPARK}`, ...FOR_UDFS]);
    writeFileSync(stamp, "");
  }
  const home = run(python, ["-c", "import pyspark; print(pyspark.__path__[0])"], { stdio: "pipe" });
  return { SPARK_HOME: home.toString().trim(), PYSPARK_PYTHON: python };
}

function test(name, env, files = []) {
  console.log(`\nCluster tests on ${name}`);
  run(
    process.execPath,
    [vitest, "run", "--project", "cluster", ...(process.argv.length > 2 ? process.argv.slice(2) : files)],
    {
      env: { ...process.env, ...env },
    },
  );
}

if (process.env.SPARK_HOME) {
  test(process.env.SPARK_HOME, {});
} else {
  // `npm test` has run the other files on this Spark.
  test("Maven's Spark", {}, ["integration/cluster/"]);
  const pyspark = installPyspark();
  if (pyspark) test(`pyspark ${PYSPARK}`, pyspark);
  else console.warn(`Skipping pyspark ${PYSPARK}: there is no python3 with venv.`);
}
