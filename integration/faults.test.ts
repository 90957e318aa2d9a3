// Each fault ends in exactly the clean run's rows or in a clear error. workers.test.ts has those of a worker's pipes.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { connect, summarizers as s } from "sparkflint";
import { expect, onTestFinished, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { fileSession, scratchFolder, server, sparkStatus, testSession } from "./support/session.js";
import { eventually, workersOf } from "./support/system.js";

const spark = await fileSession();
const ticks = (session, rows) =>
  session.fromDF(session.sql(`SELECT timestamp_seconds(id % 50) AS time, id FROM range(0, ${rows}, 1, 4)`));
const isIdle = async () => (await sparkStatus("executors"))[0].activeTasks === 0;

/** A function that, in a worker, leaves its process id in a file and then never returns. */
const spinningInto = (path) => () => {
  process.getBuiltinModule("fs").writeFileSync(path, String(process.pid));
  for (;;);
};

test("a retried task gives equal times the same order", async () => {
  const marker = scratchFolder()("died");
  const dieOnce = (row) => {
    const fs = process.getBuiltinModule("fs");
    if (row.id === 777n && !fs.existsSync(marker)) process.kill((fs.writeFileSync(marker, ""), process.pid), "SIGKILL");
    return true;
  };
  const rows = await ticks(spark, 2000).repartition(5).keepRows(dieOnce).lag("id", 1).toArray();
  const ids = Array.from({ length: 2000 }, (_, id) => BigInt(id)).sort((a, b) => Number((a % 50n) - (b % 50n)));
  expect(existsSync(marker)).toBe(true);
  expect(rows.map(({ id, id_lag1 }) => [id, id_lag1])).toEqual(ids.map((id, at) => [id, ids[at - 1] ?? null]));
});

test("a worker that runs out of memory fails the query, and names the setting", async () => {
  const small = await testSession({ "spark.flint.worker.heap": "48m" });
  const hoard = () => {
    for (const kept = []; ;) kept.push(new Array(10_000).fill(0.5));
  };
  await expectFailure(
    () => ticks(small, 1).keepRows(hoard).count(),
    "WORKER_FAILED",
    /spark\.flint\.worker\.heap/,
    /out of memory/,
  );
  expect(await ticks(small, 3).count()).toBe(3);
});

test("a function that never returns is killed by a cancel, and by the time-out", async () => {
  const path = scratchFolder()("pid");
  const isDead = () => !workersOf(server.pid).some(({ pid }) => pid === Number(readFileSync(path, "utf8")));
  const cancel = new AbortController();
  const cancelled = ticks(spark, 1).keepRows(spinningInto(path)).count({ signal: cancel.signal });
  await eventually(() => existsSync(path) && !isDead());
  cancel.abort(new Error("enough"));
  await expect(cancelled).rejects.toThrow("enough");
  await eventually(isDead, 10_000);

  const impatient = await testSession({ "spark.flint.worker.timeout": "2s" });
  await expectFailure(
    () => ticks(impatient, 1).keepRows(spinningInto(path)).count(),
    "WORKER_FAILED",
    /no sign of progress/,
  );
  await eventually(isDead, 10_000);
});

test("first() stops a job whose later ranges would never end", async () => {
  const long = spark.clock({ frequency: "100ms", begin: "2024-01-01", end: "2025-01-01" }).keepRows((row) => {
    while (row.time > 1_710_000_000_000_000_000n);
    return true;
  });
  expect(await long.first()).toEqual({ time: 1_704_067_200_000_000_000n });
  await eventually(isIdle, 20_000);
});

test("batches() gives a result that is over the driver's limit, and a driver that dies is a clear error", async () => {
  const own = await connect({
    master: "local[2]",
    conf: { "spark.driver.maxResultSize": "12m", "spark.flint.rangeSize": "512k" },
  });
  onTestFinished(() => own.close());
  const series = own.fromDF(own.sql("SELECT timestamp_seconds(id) AS time, id FROM range(2000000)"));
  await expectFailure(() => series.collect(), "TOO_LARGE", /maxResultSize.*batches\(\)/);
  let [next, misplaced] = [0n, 0];
  for await (const batch of series.batches())
    for (const id of batch.getChild("id").toArray()) misplaced += Number(id !== next++);
  expect([next, misplaced]).toEqual([2_000_000n, 0]);
  expect(await own.sql("SHOW VIEWS").count()).toBe(0);

  const pending = own.sql("SELECT sum(hash(id)) FROM range(100000000000)").first();
  setTimeout(() => process.kill(own.driver.pid, "SIGKILL"), 1000);
  await expectFailure(() => pending, "DRIVER_FAILED", /ended by SIGKILL/);
  expect([(await own.closed).code, await own.ping()]).toEqual(["DRIVER_FAILED", false]);
});

test("what must fit in one worker has a limit, and so has collect()", async () => {
  const tight = await testSession({ "spark.flint.worker.maxInput": "512k", "spark.flint.rangeSize": "64k" });
  const series = ticks(tight, 100_000);
  const oneCycle = tight.fromDF(tight.sql("SELECT timestamp_seconds(0) AS time, id FROM range(40000)"));
  for (const tooLarge of [
    series.summarize(s.median("id")),
    oneCycle,
    series.mapSeries(() => ({}), { schema: "x int" }),
  ])
    await expectFailure(() => tooLarge.toArray(), "TOO_LARGE", /limit of 0\.5 MB.*spark\.flint\.worker\.maxInput/);
  expect((await series.summarize(s.mean("id")).first()).id_mean).toBe(49_999.5);
  await expectFailure(() => series.collect({ maxBytes: 100_000 }), "TOO_LARGE", /batches\(\).*maxBytes/);
});

test("an overwrite that fails halfway leaves the old files whole, and nothing beside them", async () => {
  const folder = scratchFolder();
  const old = ticks(spark, 100);
  await old.writeParquet(folder("out"));
  const failing = ticks(spark, 500)
    .repartition(8)
    .keepRows((row) => row.id % 50n < 45n || row.no.such);
  await expectFailure(() => failing.writeParquet(folder("out"), { mode: "overwrite" }), "FUNCTION_FAILED");
  expect(await spark.readParquet(folder("out")).toArray()).toEqual(await old.toArray());
  await eventually(isIdle);
  expect(readdirSync(folder())).toEqual(["out"]);
});

test("a dynamic overwrite keeps the partitions that it does not write", async () => {
  const path = scratchFolder()("out");
  await ticks(spark, 3).writeParquet(path, { partitionBy: "id" });
  await ticks(spark, 1).writeParquet(path, { partitionBy: "id", mode: "overwrite", partitionOverwriteMode: "dynamic" });
  expect(await spark.readParquet(path).count()).toBe(3);
  await ticks(spark, 1).writeParquet(path, { partitionBy: "id", mode: "overwrite" });
  expect(await spark.readParquet(path).count()).toBe(1);
});

test.runIf(process.platform === "linux")("500 queries leave no more behind than 10", async () => {
  const session = await testSession({});
  await session.registerFunction("twice", { returns: "long", row: (id) => 2n * id });
  const rows = (n) => session.fromRows([{ time: new Date(n), n }]);
  const queries = [
    (n) => rows(n).first(),
    (n) => rows(n).count(),
    (n) => session.sql(`SELECT twice(${n}L)`).first(),
    (n) =>
      rows(n)
        .keepColumns("none")
        .count()
        .catch(() => undefined),
    (n) => session.sql(`SELECT twice(${n}L)`).toArray(),
  ];
  const rare = [
    async (n) => {
      for await (const batch of session.fromDF(session.sql(`SELECT timestamp_seconds(rand(${n})) AS time`)).batches())
        return batch;
    },
    (n) =>
      session
        .fromDF(session.sql(`SELECT timestamp_seconds(rand(${n})) AS time`))
        .asofJoin(rows(n))
        .first(),
  ];
  const run = async (from, until) => {
    const lane = async () => {
      for (let n; (n = from++) < until;) await (n % 25 < 2 ? rare[n % 25] : queries[n % 5])(n);
    };
    await Promise.all([lane(), lane()]);
  };
  const usage = async () => ({
    views: await session.sql("SHOW VIEWS").count(),
    blocks: (await sparkStatus("storage/rdd")).length,
    arrow: Number(
      (await session.sql("SELECT reflect('sparkflint.arrow.ArrowMemory', 'allocatedBytes') AS bytes").first()).bytes,
    ),
    workers: workersOf(server.pid).length,
    threads: readdirSync(`/proc/${server.pid}/task`).filter(
      (id) =>
        existsSync(`/proc/${server.pid}/task/${id}/comm`) &&
        readFileSync(`/proc/${server.pid}/task/${id}/comm`, "utf8").startsWith("sparkflint"),
    ).length,
  });
  await run(0, 10);
  const before = await usage();
  await run(10, 500);
  // Two tasks and two queries in analysis can each have a worker, with three threads.
  const most = { ...before, workers: Math.max(before.workers, 4), threads: Math.max(before.threads, 13) };
  await eventually(async () => Object.entries(await usage()).every(([name, count]) => count <= most[name]), 10_000);
  expect(before).toMatchObject({ views: 0, arrow: 0 });
});
