// Lints and type-checks the Python code. Then it installs the package as a user would, and tests it on each pyspark.
// Arguments go to pytest.
import { fileURLToPath } from "node:url";
import { findSpark } from "../dist/client/launch/find-spark.js";
import { PYSPARKS, pysparkVariables, run } from "./pyspark.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const CONFIG = "python/pyproject.toml";
const ALL_CODE = ["python", "bench", "examples", "integration"];

for (const version of PYSPARKS) {
  const variables = pysparkVariables(version);
  if (!variables) continue;
  console.log(`\nPython tests on pyspark ${version}`);
  const { addedJars = [] } = await findSpark(variables.SPARK_HOME);
  const env = { ...process.env, ...variables, SPARK_CONNECT_JAR: addedJars.join(), SPARK_LOCAL_IP: "127.0.0.1" };
  const tool = (...args) => run(variables.PYSPARK_PYTHON, ["-m", ...args], { env });
  if (version === PYSPARKS[0]) {
    tool("ruff", "check", "--no-cache", "--config", CONFIG, ...ALL_CODE);
    tool("ruff", "format", "--no-cache", "--check", "--config", CONFIG, ...ALL_CODE);
    tool("mypy", "--config-file", CONFIG, "--cache-dir", "python/.mypy_cache", "python/src");
  }
  tool("pip", "install", "--quiet", "--no-deps", "--force-reinstall", "./python");
  tool("pytest", "--quiet", "-c", CONFIG, "python/tests", ...process.argv.slice(2));
}
