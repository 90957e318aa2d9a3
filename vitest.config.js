import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { canTestSpark } from "./scripts/java.js";

// The tests' JVMs run little and briefly, and the optimizing compiler would take a third of two cores.
process.env.JAVA_TOOL_OPTIONS ??= "-XX:TieredStopAtLevel=1";

const source = { alias: { sparkflint: fileURLToPath(new URL("src/client/index.ts", import.meta.url)) } };
// Vitest turns each use of an import into a call, which makes the kernels several times slower. So in the engine's
// tests Node loads the source itself, and once for all the files that a process runs.
const nativeSource = { ...source, server: { deps: { external: [/\/src\/(cli|client|connectors|engine|udf)\//] } } };
// One process runs the files in turn, so that they share one Spark and do not compete for its cores.
const onSpark = {
  ...source,
  testTimeout: 240_000,
  hookTimeout: 240_000,
  poolOptions: { forks: { singleFork: true, isolate: true } },
};

// These install the package or start drivers of their own, which takes minutes.
const LAUNCHING = "integration/{package,lifecycle,served,in-process,class-archive,kafka,table-formats,faults}.test.ts";

// Vitest evaluates this file again for each project, and the notice is wanted once.
const hasSpark = (globalThis.sparkflintHasSpark ??= canTestSpark("the tests on Spark"));

/** With no Java, a project of tests on Spark only counts them as skipped. */
function sparkProject(name, tests) {
  const files = hasSpark ? tests : { include: ["integration/without-java/*.test.ts"] };
  return { extends: true, test: { name, ...onSpark, ...files } };
}

export default defineConfig({
  esbuild: { target: "node20" },
  test: {
    // By default Vitest leaves one core idle, which is half of a small machine.
    poolOptions: { forks: { execArgv: ["--import", "tsx"], isolate: false, maxForks: availableParallelism() } },
    projects: [
      {
        extends: true,
        test: {
          name: "engine",
          ...nativeSource,
          include: ["test/**/*.test.ts"],
          // It imports the Connect message types, which are built with the bridge.
          exclude: hasSpark ? [] : ["test/wire-faults.test.ts"],
          setupFiles: ["test/support/poisoned-arena.ts", "test/support/shared-process.ts"],
          testTimeout: 60_000,
        },
      },
      // As Jest does, this pool runs tests in a realm of their own.
      {
        extends: true,
        test: { name: "sandboxed", ...source, include: ["test/{functions,operators}.test.ts"], pool: "vmForks" },
      },
      sparkProject("spark", {
        include: ["integration/*.test.ts"],
        exclude: [LAUNCHING],
        globalSetup: "integration/support/own-driver.ts",
      }),
      sparkProject("launch", { include: [LAUNCHING], globalSetup: "integration/support/own-driver.ts" }),
      sparkProject("cluster", {
        include: ["integration/cluster/*.test.ts", "integration/{flights,table-functions,writes}.test.ts"],
        globalSetup: "integration/support/stock-cluster.ts",
      }),
    ],
  },
});
