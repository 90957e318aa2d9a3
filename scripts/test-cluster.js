// Runs the tests on each pyspark: some on a standalone cluster, and some with a driver of ours. With SPARK_HOME set, or
// with no Python, it runs the cluster's tests on that Spark or on Maven's. Arguments choose among the cluster's tests,
// and ONLY_PYSPARK one version.
import { fileURLToPath } from "node:url";
import { PYSPARKS, pysparkVariables, run } from "./pyspark.js";

const vitest = fileURLToPath(new URL("../node_modules/vitest/vitest.mjs", import.meta.url));
const inIntegration = (names) => names.split(" ").map((name) => `integration/${name}.test.ts`);

/** `npm test` runs these on Maven's Spark. They are those that a Spark's readers and its optimizer bear on most. */
const WITH_OUR_DRIVER = {
  "4.3.0": inIntegration("parquet parquet-filters pushdown scalar-functions sql-session streams types"),
  "3.5.7": inIntegration("cases parquet pushdown scalar-functions types"),
};

function test(project, spark, variables, files) {
  console.log(`\nThe project ${project} on ${spark}`);
  run(process.execPath, [vitest, "run", "--project", project, ...files], { env: { ...process.env, ...variables } });
}

const chosen = process.argv.slice(2);
const versions = process.env.ONLY_PYSPARK ? [process.env.ONLY_PYSPARK] : PYSPARKS;
const found = process.env.SPARK_HOME ? [] : versions.map((version) => [version, pysparkVariables(version)]);
const installed = found.filter(([, variables]) => variables);
if (installed.length === 0) test("cluster", process.env.SPARK_HOME ?? "Maven's Spark", {}, chosen);
for (const [version, variables] of installed) {
  test("cluster", `pyspark ${version}`, variables, chosen);
  if (chosen.length === 0) test("spark", `pyspark ${version}`, variables, WITH_OUR_DRIVER[version]);
}
