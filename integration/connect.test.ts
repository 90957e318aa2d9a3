import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { inspect } from "node:util";
import { connect, tryConnect } from "sparkflint";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { cuttingProxy, failingNetwork } from "./support/proxies.js";
import { scratchFolder, server, sparkStatus, testSession } from "./support/session.js";
import { accepts, freePort, processesOf } from "./support/system.js";

afterEach(() => vi.unstubAllEnvs());

/** An environment whose PATH holds only these programs. */
function onlyPrograms(programs) {
  const path = scratchFolder(
    Object.fromEntries(Object.entries(programs).map(([name, script]) => [name, `#!/bin/sh\n${script}\n`])),
  );
  for (const name of ["JAVA_HOME", "SPARK_HOME", "SPARK_REMOTE", "PYSPARK_PYTHON"]) vi.stubEnv(name, "");
  vi.stubEnv("PATH", path());
  vi.stubEnv("XDG_CACHE_HOME", path("cache"));
  return path;
}

const java = (version) => `echo 'openjdk version "${version}"' >&2`;

function fakeSpark(home, release, parts = ["core", "connect"]) {
  for (const part of parts) mkdirSync(`${home}/jars/spark-${part}_${release}.jar`, { recursive: true });
  return home;
}

test.each([
  ["no Java", {}, "JAVA_NOT_FOUND", /no java on the PATH.*Install a JDK/],
  ["Java 8", { java: java("1.8.0_402") }, "JAVA_VERSION", /is Java 8.*Install a JDK/],
  ["Java 11", { java: java("11.0.2") }, "JAVA_VERSION", /17 or later.*is Java 11/],
  ["no Spark and no Maven", { java: java("17.0.1") }, "SPARK_NOT_FOUND", /SPARK_HOME.*pip install pyspark.*Maven/],
  [
    "a Maven that fails",
    { java: java("21"), mvn: '[ "$1" = --version ] || { echo "[ERROR] no route"; exit 1; }' },
    "SPARK_NOT_FOUND",
    /no route/,
  ],
])("%s is a typed error", async (_, programs, code, pattern) => {
  onlyPrograms(programs);
  await expectFailure(connect, code, pattern);
  expect(await tryConnect()).toBeUndefined();
});

test("SPARK_HOME comes before pyspark, and either must suit the Java", async () => {
  const path = onlyPrograms({ java: java("25"), python3: 'echo "${0%/*}/pyspark"' });
  fakeSpark(path("pyspark"), "2.13-4.0.9");
  await expectFailure(connect, "JAVA_VERSION", /Spark 4\.0\.9 does not run on Java 25/);
  for (const [release, code, pattern] of [
    ["2.12-3.4.4", "SPARK_NOT_FOUND", /SPARK_HOME.*holds Spark 3\.4\.4/],
    ["2.13-3.5.1", "SPARK_NOT_FOUND", /holds Spark 3\.5\.1 for Scala 2\.13/],
    ["2.12-3.5.1", "JAVA_VERSION", /Spark 3\.5\.1 does not run on Java 25.*JDK 11 or 17/],
  ]) {
    vi.stubEnv("SPARK_HOME", fakeSpark(path(release), release));
    await expectFailure(connect, code, pattern);
  }
});

test("an installed pyspark 3.5 is passed over, and a named one needs its Connect server", async () => {
  const path = onlyPrograms({ java: java("17.0.1"), python3: 'echo "${0%/*}/pyspark"' });
  const sparkHome = fakeSpark(path("pyspark"), "2.12-3.5.7", ["core"]);
  await expectFailure(connect, "SPARK_NOT_FOUND", /no pyspark 4/);
  await expectFailure(() => connect({ sparkHome }), "SPARK_NOT_FOUND", /put spark-connect_2\.12-3\.5\.7\.jar into/);
});

test("a driver that cannot start says why", async () => {
  await expectFailure(() => connect({ master: "nowhere" }), "DRIVER_FAILED", /Master must/);
  await expectFailure(
    () => connect({ master: "local", conf: { "spark.driver.memory": "lots" } }),
    "DRIVER_FAILED",
    /heap size/,
  );
});

test("an unreachable server is a typed error that does not show the token", async () => {
  const port = await freePort();
  const error = await expectFailure(
    () => connect(`sc://127.0.0.1:${port}/;token=SECRET`),
    "UNREACHABLE",
    `127.0.0.1:${port}`,
    /Check that it runs/,
  );
  expect(error.stack).not.toContain("SECRET");
});

test("our driver listens on loopback alone, and demands a token that is on no command line", async () => {
  const [, address, port, token] = /^(sc:\/\/127\.0\.0\.1:(\d+))\/;token=(\w{64})$/.exec(server.url);
  for (const url of [address, `${address}/;token=wrong`])
    await expectFailure(() => connect(url), "UNAUTHENTICATED", /token/);
  expect(processesOf(server.pid).filter(({ command }) => command.includes(token))).toEqual([]);
  // On Linux, a server bound to every interface would answer on this loopback address too.
  if (process.platform !== "linux") return;
  for (const own of [port, new URL(server.uiUrl).port])
    expect([await accepts("127.0.0.1", own), await accepts("127.0.0.2", own)]).toEqual([true, false]);
});

test("our driver authenticates Spark's own ports, with a secret that is in no setting", async () => {
  const settings = (await sparkStatus("environment")).sparkProperties.filter(([key]) => /^spark\.auth/.test(key));
  expect(settings).toEqual([["spark.authenticate", "true"]]);
});

test("no printed series, and no error that quotes one, shows a token", async () => {
  const spark = await testSession({});
  const tokens = [server.url.split("token=")[1], "warp-10-token"];
  const series = spark.readWarp10({ url: "http://127.0.0.1:1", token: tokens[1], selector: "a{}" });
  const error = await expectFailure(() => spark.sql("SELECT :a", { a: series }).count(), "INVALID_ARGUMENT");
  const again = spark.readWarp10({ url: "http://127.0.0.1:1", token: tokens[1], selector: "b{}" });
  const objects = [spark, again, again.toDF(), error];
  const printed = inspect(objects, { depth: null, showHidden: true, getters: true }) + JSON.stringify(objects);
  for (const token of tokens) expect(printed).not.toContain(token.slice(0, 8));
});

test("an append that meets an outage before its first call, and another as it runs, writes once", async () => {
  const [{ url, outage }, path] = [await failingNetwork(), scratchFolder()("out")];
  const spark = await connect(url);
  onTestFinished(() => spark.close());
  const slow = spark.sql("SELECT reflect('java.lang.Thread', 'sleep', 1500L) AS pause FROM range(0, 1, 1, 1)");
  const outages = [outage(300)];
  await slow.writeParquet(path, { mode: "append", onProgress: () => (outages[1] ??= outage(1200)) });
  expect([outages.length, await spark.sql(`SELECT * FROM parquet.\`${path}\``).count()]).toEqual([2, 1]);
});

test("an append whose commit loses its reply is committed once", async () => {
  const path = scratchFolder()("out");
  let cuts = 0;
  const isCommitted = () => existsSync(path) && readdirSync(path).some((name) => name.endsWith(".parquet"));
  // The reply to the first request after which the rows are in place.
  const spark = await connect(await cuttingProxy(() => cuts === 0 && isCommitted() && ++cuts));
  onTestFinished(() => spark.close());
  await spark.sql("SELECT 1 AS n").writeParquet(path, { mode: "append" });
  expect([cuts, await spark.sql(`SELECT * FROM parquet.\`${path}\``).count()]).toEqual([1, 1]);
});

test("an abort does not wait for the end of an outage", async () => {
  const { url, outage } = await failingNetwork();
  const spark = await connect(url);
  onTestFinished(() => spark.close());
  let isOver = false;
  void outage(60_000).then(() => (isOver = true));
  const rows = spark.sql("SELECT 1");
  const actions = [
    (options) => rows.count(options),
    (options) => rows.batches(options).next(),
    (options) => rows.writeParquet(scratchFolder()("out"), { mode: "overwrite", ...options }),
    (options) => rows.writeParquet(scratchFolder()("out"), { mode: "overwrite", partitionBy: "1", ...options }),
  ];
  for (const action of actions) await expect(action({ signal: AbortSignal.timeout(100) })).rejects.toThrow(/timeout/);
  expect(isOver).toBe(false);
});

test("SPARK_REMOTE names the server, and a closed session says that it is closed", async () => {
  vi.stubEnv("SPARK_REMOTE", server.url);
  const spark = await connect();
  expect([spark.driver, await spark.sql("SELECT 1").count()]).toEqual([undefined, 1]);
  await spark.close();
  await spark.close();
  await expectFailure(() => spark.sql("SELECT 2").count(), "SESSION_CLOSED", /open a new one/);
});
