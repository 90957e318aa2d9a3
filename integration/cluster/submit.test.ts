import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findSpark } from "../../src/client/launch/find-spark.js";
import { projectFile, runProgram, sparkflint } from "../support/programs.js";
import { fileSession, jar, scratchFolder, server } from "../support/session.js";
import { freePort } from "../support/system.js";

const spark = await fileSession();
const conf = (settings) => Object.entries(settings).flatMap(([key, value]) => ["--conf", `${key}=${value}`]);
const small = conf({ "spark.cores.max": 1, "spark.ui.enabled": false, "spark.sql.shuffle.partitions": 1 });
const onCluster = ["--master", server.master, ...small];
const env = {
  SPARK_LOCAL_IP: "127.0.0.1",
  JAVA_TOOL_OPTIONS:
    "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote",
};
const tool = (name) => join(process.env.SPARK_HOME ?? "", "bin", name);

async function expectBars(path) {
  const bars = await spark.readParquet(path).toArray();
  expect(bars).toHaveLength(288);
  expect(bars[13]).toMatchObject({ volts_open: 300, volts_high: 599, volts_low: 300, volts_close: 599 });
}

test("a submitted job joins the application, and its output comes back", async () => {
  const path = scratchFolder()("bars");
  const { status, stdout, stderr } = await sparkflint(["submit", ...onCluster, projectFile("examples/job.ts"), path], {
    env,
  });
  expect([status, stdout], stderr).toEqual([0, "Wrote 288 bars.\n"]);
  await expectBars(path);
});

test.runIf(process.platform === "linux")(
  "a local job stays on loopback, authenticates, and gets its --help",
  async () => {
    const job = `import { connect } from "sparkflint";
    import { accepts } from ${JSON.stringify(projectFile("integration/support/system.ts"))};
    const spark = await connect();
    const setting = async (key) => (await spark.sql("SET " + key).first()).value;
    const open = [];
    for (const key of ["spark.ui.port", "spark.driver.port"])
      for (const host of ["127.0.0.1", "127.0.0.2"]) open.push(await accepts(host, await setting(key)));
    console.log(JSON.stringify([open, await setting("spark.authenticate"), process.argv.slice(2)]));
    await spark.close();`;
    const words = ["--master", "local[1]", ...conf({ "spark.ui.port": await freePort() }), "job.ts", "--help"];
    const { stdout, stderr } = await sparkflint(["submit", ...words], {
      env: { SPARK_LOCAL_IP: undefined },
      cwd: scratchFolder({ "job.ts": job })(),
    });
    expect(stdout, stderr).toBe(`${JSON.stringify([[true, false, true, false], "true", ["--help"]])}\n`);
  },
);

describe.runIf(existsSync(tool("spark-submit")))("with a whole distribution of Spark", () => {
  const extension = ["--jars", jar, ...conf({ "spark.sql.extensions": "sparkflint.FlintExtensions" })];
  const functions = [
    "--files",
    projectFile("examples/functions.ts"),
    ...conf({ "spark.flint.functions": "functions.ts" }),
  ];
  const pyspark = [...extension, ...functions, projectFile("examples/slippage.py")];

  test("a job's arguments stay text, and its exit status is the application's", async () => {
    const folder = scratchFolder({
      "job.ts": "console.log(JSON.stringify(process.argv.slice(2))); process.exit(7 as number);",
    });
    const args = ["--master", "a b; $HOME", "'"];
    const { status, stdout } = await sparkflint(["submit", ...small, folder("job.ts"), ...args], { env });
    expect([status, stdout]).toEqual([7, `${JSON.stringify(args)}\n`]);
  });

  test("in cluster mode the driver gets a Node and the job's files, and a failing job fails the application", async () => {
    const job = `import { connect } from "sparkflint";
      const spark = await connect();
      await spark.registerModule("functions.ts");
      console.log((await spark.sql("SELECT mid(1, 2) AS mid").first()).mid);
      throw new Error("on purpose");`;
    const folder = scratchFolder({ "job.ts": job });
    const options = [...onCluster, "--deploy-mode", "cluster", "--files", projectFile("examples/functions.ts")];
    const failed = await sparkflint(["submit", ...options, "job.ts"], { env, cwd: folder() });
    expect(failed.status, failed.stderr).toBe(1);
    const work = join(server.home, "work");
    const driver = join(
      work,
      readdirSync(work)
        .filter((name) => name.startsWith("driver-"))
        .sort()
        .at(-1),
    );
    const [stdout, stderr] = ["stdout", "stderr"].map((name) => readFileSync(join(driver, name), "utf8"));
    expect(stdout, stderr).toBe("1.5\n");
    expect(stderr).toMatch(/Error: on purpose\n.*job\.ts:5/);

    const passed = await sparkflint(["submit", ...options, projectFile("examples/job.ts"), folder("bars")], { env });
    expect(passed.status, passed.stderr).toBe(0);
    await expectBars(folder("bars"));
  });

  test("the plain spark-submit line runs a bundled job", async () => {
    const folder = scratchFolder();
    await sparkflint(["bundle", projectFile("examples/job.ts"), "--output", folder("job.mjs")]);
    const connectServer = ((await findSpark(undefined)).addedJars ?? []).flatMap((added) => ["--jars", added]);
    const args = [...connectServer, "--class", "sparkflint.Submit", "--files", "job.mjs", jar, "job.mjs", "bars"];
    const { stdout, stderr } = await runProgram(tool("spark-submit"), [...small, ...args], { env, cwd: folder() });
    expect(stdout, stderr).toBe("Wrote 288 bars.\n");
  });

  test("PySpark calls operators and TypeScript functions, with a Node from --archives", async () => {
    const folder = scratchFolder();
    mkdirSync(folder("node/bin"), { recursive: true });
    symlinkSync(process.execPath, folder("node/bin/node"));
    await runProgram("tar", ["-chf", "node.tar", "-C", "node", "bin"], { cwd: folder() });
    const node = ["--archives", "node.tar#runtime", ...conf({ "spark.flint.node": "runtime/bin/node" })];
    const { stdout, stderr } = await runProgram(tool("spark-submit"), [...onCluster, ...node, ...pyspark], {
      env: { ...env, PATH: server.pathWithoutNode },
      cwd: folder(),
    });
    expect(stdout, stderr).toBe("A 100.0\nB -200.0\nA None\n");
  });

  test("PySpark without Node fails at once, and names the setting", async () => {
    const { status, stdout, stderr } = await runProgram(tool("spark-submit"), [...small, ...pyspark], {
      env: { ...env, PATH: server.pathWithoutNode },
      cwd: scratchFolder()(),
    });
    expect(status).toBe(1);
    expect(stdout + stderr).toMatch(/NODE_NOT_FOUND\] Cannot run Node on the driver.*spark\.flint\.node.*--archives/);
  });

  test("spark-sql runs a file of table functions", async () => {
    const args = [...small, ...extension, "-f", projectFile("examples/bars.sql")];
    const { stdout, stderr } = await runProgram(tool("spark-sql"), args, { env, cwd: scratchFolder()() });
    expect(stdout, stderr).toBe("A\t10\t12\t12.0\nA\t13\t15\t13.5\nA\t16\t18\t16.5\n");
  });

  test("Scala calls a table function and a bundled function with npm imports", async () => {
    const folder = scratchFolder();
    await sparkflint(["bundle", projectFile("test/fixtures/sql-functions.ts"), "--output", folder("functions.cjs")]);
    const query =
      "SELECT sum(determinant(array(array(id, 1), array(1, id)))) FROM flint_lag(TABLE(SELECT timestamp_seconds(id) time, id FROM range(4)), 'id', 1)";
    writeFileSync(folder("script.scala"), `println("sum " + spark.sql("${query}").head().getDouble(0)); sys.exit(0)`);
    const args = [...small, ...extension, ...conf({ "spark.flint.functions": "functions.cjs" }), "-i", "script.scala"];
    const { stdout, stderr } = await runProgram(tool("spark-shell"), args, { env, cwd: folder() });
    expect(stdout, stderr).toContain("sum 10.0\n");
  });
});
