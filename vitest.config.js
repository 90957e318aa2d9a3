import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// The tests' JVMs run little and briefly, and the optimizing compiler would take a third of two cores.
process.env.JAVA_TOOL_OPTIONS ??= "-XX:TieredStopAtLevel=1";

const source = { alias: { sparkflint: fileURLToPath(new URL("src/client/index.ts", import.meta.url)) } };
// One process runs the files in turn, so that they share one Spark and do not compete for its cores.
const onSpark = { ...source, testTimeout: 240_000, hookTimeout: 240_000, poolOptions: { forks: { singleFork: true } } };

// These install the package or start drivers of their own, which takes minutes.
const LAUNCHING = "integration/{package,lifecycle,served,in-process}.test.ts";

export default defineConfig({
  esbuild: { target: "node20" },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: "engine",
          ...source,
          include: ["test/**/*.test.ts"],
          setupFiles: "test/support/poisoned-arena.ts",
          testTimeout: 60_000,
        },
      },
      // As Jest does, this pool runs tests in a realm of their own.
      {
        extends: true,
        test: { name: "sandboxed", ...source, include: ["test/{functions,operators}.test.ts"], pool: "vmForks" },
      },
      {
        extends: true,
        test: {
          name: "spark",
          ...onSpark,
          include: ["integration/*.test.ts"],
          exclude: [LAUNCHING],
          globalSetup: "integration/support/own-driver.ts",
        },
      },
      {
        extends: true,
        test: { name: "launch", ...onSpark, include: [LAUNCHING], globalSetup: "integration/support/own-driver.ts" },
      },
      {
        extends: true,
        test: {
          name: "cluster",
          ...onSpark,
          include: [
            "integration/cluster/*.test.ts",
            "integration/{types,flights,parquet,table-functions,scalar-functions,sql-session,writes}.test.ts",
            "integration/{parquet-filters,pushdown}.test.ts",
          ],
          globalSetup: "integration/support/stock-cluster.ts",
        },
      },
    ],
  },
});
