import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { connect } from "sparkflint";
import { expect, test } from "vitest";
import { cacheFolder } from "../src/client/package-files.js";
import { expectFailure } from "../test/support/assertions.js";
import { projectFile, runProgram } from "./support/programs.js";
import { scratchFolder, testSession } from "./support/session.js";

/** The optional peers, compiled once and outside the project. Undefined where this machine cannot compile them. */
async function installPeers() {
  const folder = join(cacheFolder(), `peers-node${process.versions.modules}`);
  const built = join(folder, "node_modules/java/build/jvm_dll_path.json");
  if (existsSync(built)) return folder;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ allowScripts: { java: true } }));
  const prefix = dirname(dirname(process.execPath));
  const env = existsSync(join(prefix, "include/node/node.h")) ? { npm_config_nodedir: prefix } : {};
  await runProgram("npm", ["install", "--prefix", folder, "java@0.18.0", "node-java-maven@0.1.2"], {
    cwd: folder,
    env,
  });
  return existsSync(built) ? folder : undefined;
}

test("without the java package the error says what to install", async () => {
  await expectFailure(() => connect({ jvm: "in-process" }), "JAVA_NOT_FOUND", /npm install java/);
  const spark = await testSession({});
  await expectFailure(() => spark.jvm, "INVALID_ARGUMENT", /jvm: "in-process"/);
});

test("an in-process driver reaches JVM classes and Datasets, and the program ends after close()", async ({ skip }) => {
  const peers = await installPeers();
  if (!peers) skip("the java package does not compile here");
  const dependencies = [{ groupId: "org.apache.commons", artifactId: "commons-numbers-primes", version: "1.1" }];
  const folder = scratchFolder({
    "package.json": JSON.stringify({ java: { dependencies } }),
    "main.mjs": `
      const { connect, summarizers } = await import(process.argv[2]);
      const spark = await connect({ jvm: "in-process", master: "local[1]" });
      const sums = spark.fromRows([1, 2, 3].map((v) => ({ time: new Date(v), v }))).addSummaryColumns(summarizers.sum("v"));
      const dataset = await sums.jobj();
      const last = await dataset.selectExprSync("max(v_sum)").headPromise();
      const prime = spark.jvm.invokeStatic("org.apache.commons.numbers.primes.Primes", "nextPrime", 90);
      spark.jvm.session.sqlSync("CREATE TEMPORARY VIEW from_jvm AS SELECT 5 AS n");
      const { n } = await spark.table("from_jvm").first();
      const isGuarded = spark.jvm.session.sparkContextSync().envSync().securityManagerSync().isAuthenticationEnabledSync();
      const uiAddress = spark.jvm.invokeStatic("java.lang.System", "getenv", "SPARK_LOCAL_IP");
      console.log(JSON.stringify([spark.driver.pid === process.pid, last.getDoubleSync(0), prime, n, isGuarded, uiAddress]));
      await spark.close();`,
  });
  symlinkSync(join(peers, "node_modules"), folder("node_modules"));
  const result = await runProgram(process.execPath, ["main.mjs", projectFile("dist/client/index.js")], {
    cwd: folder(),
    timeout: 120_000,
  });
  expect([result.status, result.stdout.split("\n").at(-2)], result.stderr).toEqual([
    0,
    '[true,6,97,5,true,"127.0.0.1"]',
  ]);
});
