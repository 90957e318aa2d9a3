import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { connect, tryConnect } from "sparkflint";
import { expect, onTestFinished, test, vi } from "vitest";
import { expectFailure } from "../../test/support/assertions.js";
import { checkChains, reachingChains } from "../../test/support/chains/check.js";
import { projectFile } from "../support/programs.js";
import { cuttingProxy, tlsGateway } from "../support/proxies.js";
import { fileSession, isSpark3, scratchFolder, server, sparkStatus, testSession } from "../support/session.js";
import { eventually, processesOf, workersOf } from "../support/system.js";

const spark = await fileSession();

async function sessionAt(url, options = undefined) {
  const session = await connect(url, options);
  onTestFinished(() => session.close());
  return session;
}

test("operators run on executors that have nothing of ours and no Node", async () => {
  await checkChains(spark, reachingChains, { runs: 3 });
  const executors = server.workerPids.flatMap(processesOf).filter(({ command }) => command.includes("ExecutorBackend"));
  expect(executors).toHaveLength(2);
  expect(executors.filter(({ command }) => command.includes("sparkflint"))).toEqual([]);
});

test("the zones of the driver and the executors play no part", async () => {
  const path = scratchFolder({ "a.csv": "time,other\n2024-01-01 00:00:00,2024-01-01 00:00:01\n" })("a.csv");
  expect(await spark.readCsv(path).toArray()).toEqual([
    { time: 1_704_067_200_000_000_000n, other: 1_704_067_201_000_000_000n },
  ]);
});

test("connect({ master }) ships its Node once to each executor, and says so", async () => {
  const said = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => said.mockRestore());
  const conf = {
    "spark.cores.max": 2,
    "spark.executor.cores": 1,
    "spark.scheduler.minRegisteredResourcesRatio": 1,
    "spark.driver.host": "127.0.0.1",
    "spark.ui.enabled": false,
  };
  const own = await sessionAt({ master: server.master, packages: "org.apache.commons:commons-rng-core:1.6", conf });
  const ticks = own.clock({ frequency: "1s", begin: "2024-01-01", end: "2024-01-02" }).repartition(6);
  expect([await ticks.count(), await ticks.count()]).toEqual([86_401, 86_401]);
  expect(said.mock.calls).toEqual([[expect.stringMatching(/no Node 20\+ on executor \d.*goes to the cluster/)]]);
  const application = join(
    server.home,
    "work",
    readdirSync(join(server.home, "work"))
      .filter((name) => name.startsWith("app-"))
      .sort()
      .at(-1),
  );
  const files = readdirSync(application, { recursive: true });
  expect(files.filter((name) => /sparkflint-node-/.test(name))).toHaveLength(2);
  expect(files.filter((name) => /commons-rng-core.*jar$/.test(name))).toHaveLength(2);
});

test("an absolute spark.flint.node that only the driver can run is a typed error that names the executor", async () => {
  const script = `#!/bin/sh\n[ "$TZ" = Asia/Tokyo ] && { echo v18.0.0; exit; }\nexec "${process.execPath}" "$@"\n`;
  const session = await testSession({ "spark.flint.node": scratchFolder({ node: script })("node") });
  await expectFailure(
    () => session.fromRows([{ time: new Date() }]).count(),
    "NODE_NOT_FOUND",
    /on executor \d.*it is Node v18/,
    /spark\.flint\.node/,
  );
});

test("sessions do not see each other's views and functions", async () => {
  await spark.fromRows([{ time: new Date() }]).createTempView("mine");
  await spark.registerFunction("own", { returns: "int", row: () => 1 });
  const other = await testSession({});
  await expectFailure(() => other.table("mine").count(), "SPARK_ERROR", /TABLE_OR_VIEW_NOT_FOUND/);
  await expectFailure(() => other.sql("SELECT own()").count(), "SPARK_ERROR", /UNRESOLVED_ROUTINE/);
  await other.registerFunction("own", { returns: "int", row: () => 2 });
  expect(await spark.sql("SELECT own() AS n FROM mine").toArray()).toEqual([{ n: 1 }]);
});

test("writeCsv keeps text that looks like a number as text", async () => {
  const path = scratchFolder()("out");
  const rows = [
    { time: 0n, code: "12", n: 12 },
    { time: 1000n, code: null, n: 13 },
  ];
  await spark.fromRows(rows, { schema: "time long, code string, n int", timeUnit: "ns" }).coalesce(1).writeCsv(path);
  expect(await spark.readCsv(path).toArray()).toEqual(rows);
});

test("an overwrite swaps its files in, and batches() reads them in pages", async () => {
  const path = scratchFolder()("out");
  const ticks = (count) => spark.fromDF(spark.sql(`SELECT timestamp_seconds(id) AS time, id FROM range(${count})`));
  for (const count of [9, 5]) await ticks(count).writeParquet(path, { mode: "overwrite" });
  const ids = [];
  for await (const batch of spark.readParquet(path).repartition(5).batches()) ids.push(...batch.getChild("id"));
  expect(ids).toEqual([0n, 1n, 2n, 3n, 4n]);
});

test("what one client has cached breaks no other's write, also once that client has gone", async () => {
  const path = scratchFolder()("out");
  const append = (v) =>
    spark.sql("SELECT timestamp_seconds(:v) AS time, :v AS v", { v }).writeParquet(path, { mode: "append" });
  // Unlike our own commit, Spark's INSERT fails if it cannot plan a cached query again.
  const insert = (v) => spark.sql(`INSERT INTO appended VALUES (timestamp_seconds(${v}), ${v})`).count();
  await append(1);
  await spark.sql(`CREATE TABLE appended (time TIMESTAMP, v INT) USING parquet LOCATION '${path}'`).count();

  const analyst = await connect(server.url);
  const cached = analyst.fromDF(analyst.table("appended")).lag("v", 1).cache();
  const lags = async () => (await cached.toArray()).map(({ v_lag1 }) => v_lag1);
  expect(await lags()).toEqual([null]);
  await insert(2);
  await append(3);
  expect(await lags()).toEqual([null, 1, 2]);

  await analyst.sql("CACHE TABLE kept AS SELECT * FROM flint_lag(TABLE(appended), 'v', 2)").count();
  await analyst.close();
  await insert(4);
  expect(await spark.table("appended").count()).toBe(4);
  await spark.sql("DROP TABLE appended").count();
});

test("writes add nanosecond timestamps with a class that the server has only as an artifact", async () => {
  const path = scratchFolder()("out");
  const rows = [1n, 2n].map((time) => ({ time, "net${tax}": 1 }));
  for (const row of rows)
    await spark.fromRows([row], { timeUnit: "ns" }).writeParquet(path, { mode: "append", nanos: "timestamp" });
  expect(await spark.readParquet(path).toArray()).toEqual(rows);
});

// Spark 3.5's own server checks no token.
test.skipIf(isSpark3)("a wrong token is an error, also for tryConnect", async () => {
  await expectFailure(() => tryConnect(server.url, { token: "wrong" }), "UNAUTHENTICATED", /token/);
});

test("TLS, a token and headers reach the server through a gateway", async () => {
  const { port, ca, seen } = await tlsGateway();
  const token = server.url.split("token=")[1];
  await expectFailure(
    () => connect(`sc://localhost:${port}/;use_ssl=true;token=${token}`),
    "UNREACHABLE",
    /certificate/,
  );
  expect(seen).toEqual([]);
  const session = await connect(`sc://localhost:${port}/;x-team=a%3Bb`, { ca, token, headers: { "x-desk": "fx; 1%" } });
  expect(await session.fromRows([{ time: new Date() }]).count()).toBe(1);
  await session.close();
  const distinct = new Set(
    seen.map((headers) => [headers.authorization, headers["x-team"], headers["x-desk"]].join("|")),
  );
  expect([...distinct]).toEqual([`Bearer ${token}|a;b|fx; 1%`]);
});

test("a connection that is cut in mid-result gives the whole result", async () => {
  let cuts = 0;
  const session = await sessionAt(await cuttingProxy(({ bytesRead }) => bytesRead > 1_000_000 && ++cuts));
  const series = session.fromDF(session.sql("SELECT timestamp_seconds(id) AS time, id FROM range(200000)"));
  const ids = (await series.collect()).getChild("id").toArray();
  expect(cuts).toBeGreaterThan(1);
  expect([ids.length, ids.every((id, row) => id === BigInt(row))]).toEqual([200_000, true]);
});

test("a connection that is cut before a write's first reply writes once", async () => {
  const path = scratchFolder()("written-once");
  let cuts = 0;
  const url = await cuttingProxy(
    ({ sent }) => cuts === 0 && sent.some((bytes) => bytes.includes("written-once")) && ++cuts,
  );
  await (await sessionAt(url)).fromRows([{ time: new Date(0) }]).writeParquet(path, { mode: "append" });
  expect([cuts, await spark.readParquet(path).count()]).toEqual([1, 1]);
});

const running = async () => (await sparkStatus("jobs?status=running")).length;
const spinning = () =>
  server.workerPids.flatMap(workersOf).filter(({ pid }) => /\) R /.test(readFileSync(`/proc/${pid}/stat`, "utf8")));

test.runIf(process.platform === "linux")("Ctrl-C cancels the job, and its workers end", async () => {
  const program = `
    const spark = await (await import(process.argv[1])).connect();
    await spark.fromRows([{ time: new Date() }]).keepRows(() => { console.error("spinning"); for (;;); }).count();`;
  const args = ["--input-type=module", "-e", program, projectFile("dist/client/index.js")];
  const client = spawn(process.execPath, args, { env: { ...process.env, SPARK_REMOTE: server.url } });
  onTestFinished(() => client.kill("SIGKILL"));
  const logs = () =>
    readdirSync(join(server.home, "work"), { recursive: true }).filter((name) => name.endsWith("stderr"));
  await eventually(() =>
    logs().some((name) => readFileSync(join(server.home, "work", name), "utf8").includes("spinning")),
  );
  expect(await running()).toBe(1);
  client.kill("SIGINT");
  expect(await once(client, "exit")).toEqual([null, "SIGINT"]);
  await eventually(async () => (await running()) === 0 && spinning().length === 0, 10_000);
});
