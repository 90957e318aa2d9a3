// Whatever dies in the middle of a batch, the files hold every row exactly once.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { chain } from "../fixtures/stalling-chain.js";
import { projectFile } from "../support/programs.js";
import { isSpark3, scratchFolder, server, testSession } from "../support/session.js";
import { bySymbol, Feed, QUOTES, quotes, TRADES, trades } from "../support/streams.js";
import { eventually, processesOf, workersOf } from "../support/system.js";

async function setUp() {
  const folder = scratchFolder();
  const spark = await testSession({ "spark.flint.node": process.execPath });
  const [left, right] = [new Feed(folder("trades")), new Feed(folder("quotes"))];
  const feed = (from, to) => {
    left.add(trades(from, to));
    right.add(quotes(from, to));
  };
  /** Gives the process id of the worker that has stalled at this trade. */
  const stallAt = async (size, start) => {
    for (const name of ["stalled", "released"]) rmSync(folder(name), { force: true });
    writeFileSync(folder("stall at"), String(size));
    start();
    return Number(
      await eventually(() => existsSync(folder("stalled")) && readFileSync(folder("stalled"), "utf8"), 120_000),
    );
  };
  const expectEachRowOnce = async (count) => {
    const read = (path, schema) => spark.read("json", { path, schema });
    const all = await chain(read(left.path, TRADES), read(right.path, QUOTES), folder("nowhere")).toArray();
    expect(bySymbol(await spark.readParquet(folder("out")).toArray())).toEqual(bySymbol(all.slice(0, count)));
  };
  return { spark, folder, feed, stallAt, release: () => writeFileSync(folder("released"), ""), expectEachRowOnce };
}

const executors = () =>
  server.workerPids.flatMap(processesOf).filter(({ command }) => command.includes("ExecutorBackend"));

describe.skipIf(isSpark3)("a stream on separate executors", () => {
  test("outlives a worker and the executors, and two queries keep no more workers than there are task slots", async () => {
    const { spark, folder, feed, stallAt, release, expectEachRowOnce } = await setUp();
    const live = (name, schema) => spark.readStream("json", { path: folder(name), schema, lateness: "2s" });
    const series = chain(live("trades", TRADES), live("quotes", QUOTES), folder());
    await using query = await series.writeStream("parquet", {
      path: folder("out"),
      checkpoint: folder("state"),
      buckets: 3,
    });
    feed(0, 20);
    await query.caughtUp();

    process.kill(await stallAt(60, () => feed(20, 40)), "SIGKILL");
    await query.caughtUp();

    await stallAt(100, () => feed(40, 60));
    expect(executors()).toHaveLength(2);
    for (const { pid } of executors()) process.kill(pid, "SIGKILL");
    release();
    await query.caughtUp();
    expect(await query.progress()).toMatchObject({ inputRows: 180, lateRows: 0 });

    await using second = await series.writeStream("noop", { checkpoint: folder("other state"), buckets: 2 });
    feed(60, 70);
    await Promise.all([query.caughtUp(), second.caughtUp()]);
    await expectEachRowOnce(2 * 67);
    if (process.platform === "linux") expect(server.workerPids.flatMap(workersOf).length).toBeLessThanOrEqual(2);
  });

  test("under submit goes on from its checkpoint after the driver is killed", async () => {
    const { folder, feed, stallAt, release, expectEachRowOnce } = await setUp();
    const conf = ["spark.cores.max=2", "spark.executor.cores=1", "spark.ui.enabled=false"].flatMap((pair) => [
      "--conf",
      pair,
    ]);
    const args = [
      "submit",
      "--master",
      server.master,
      ...conf,
      projectFile("integration/fixtures/stream-job.ts"),
      folder(),
    ];
    const env = { ...process.env, SPARK_LOCAL_IP: "127.0.0.1" };
    const submit = () => {
      const job = spawn(process.execPath, [projectFile("dist/cli/main.js"), ...args], {
        env,
        detached: true,
        stdio: "ignore",
      });
      const kill = () => processesOf(job.pid).length > 0 && process.kill(-job.pid, "SIGKILL");
      onTestFinished(kill);
      return { kill, ended: once(job, "exit") };
    };
    for (const from of [0, 20, 40]) feed(from, from + 20);
    let first;
    await stallAt(60, () => (first = submit()));
    first.kill();
    await first.ended;
    release();
    expect([0, 1].map((batch) => existsSync(folder(`state/commits/${batch}`)))).toEqual([true, false]);
    expect(await submit().ended).toEqual([0, null]);
    await expectEachRowOnce(2 * 57);
  });
});
