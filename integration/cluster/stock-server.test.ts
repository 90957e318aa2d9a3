import { connect as dial, createServer } from "node:net";
import { once } from "node:events";
import { connect } from "sparkflint";
import { expect, onTestFinished, test } from "vitest";
import { expectFailure } from "../../test/support/assertions.js";
import { checkRandomChain, checkRandomJoin } from "../../test/support/properties.js";
import { fileSession, scratchFolder, server, testSession } from "../support/session.js";
import { processesOf } from "../support/system.js";

const spark = await fileSession();

test("operators run on the executors of a server that has nothing of ours", async () => {
  for (let seed = 2000; seed < 2004; seed++)
    for (const check of [checkRandomJoin, checkRandomChain]) await check(spark, seed);
  const executors = processesOf(server.pid).filter(({ command }) => command.includes("CoarseGrainedExecutorBackend"));
  expect(executors).toHaveLength(2);
  expect(executors.filter(({ command }) => command.includes("sparkflint"))).toEqual([]);
});

test("the zones of the driver and the executors play no part", async () => {
  const path = scratchFolder({ "a.csv": "time,other\n2024-01-01 00:00:00,2024-01-01 00:00:01\n" })("a.csv");
  expect(await spark.readCsv(path).toArray()).toEqual([
    { time: 1_704_067_200_000_000_000n, other: 1_704_067_201_000_000_000n },
  ]);
});

test("an executor without Node is a typed error that names it", async () => {
  // A relative path, which exists only from the driver's working folder.
  const session = await testSession({ "spark.flint.node": "./node-of-the-driver" });
  await expectFailure(
    () => session.fromRows([{ time: new Date() }]).count(),
    "NODE_NOT_FOUND",
    /on executor \d/,
    /spark\.flint\.node/,
  );
});

test("sessions do not see each other's views", async () => {
  await spark.fromRows([{ time: new Date() }]).createTempView("mine");
  const other = await testSession({});
  await expectFailure(() => other.table("mine").count(), "SPARK_ERROR", /TABLE_OR_VIEW_NOT_FOUND/);
  expect(await spark.table("mine").count()).toBe(1);
});

test("a connection that is cut in mid-result gives the whole result", async () => {
  const port = /:(\d+)\//.exec(server.url)[1];
  let cuts = 0;
  const proxy = createServer((client) => {
    const upstream = dial(port, "127.0.0.1");
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ])
      from
        .on("error", () => undefined)
        .on("close", () => to.destroy())
        .pipe(to);
    upstream.on("data", () => upstream.bytesRead > 1_000_000 && !upstream.destroyed && (cuts++, upstream.destroy()));
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  const session = await connect(server.url.replace(`:${port}/`, `:${proxy.address().port}/`));
  onTestFinished(() => session.close().then(() => proxy.close()));

  const ids = (
    await session.fromDF(session.sql("SELECT timestamp_seconds(id) AS time, id FROM range(200000)")).collect()
  )
    .getChild("id")
    .toArray();
  expect(cuts).toBeGreaterThan(1);
  expect([ids.length, ids.every((id, row) => id === BigInt(row))]).toEqual([200_000, true]);
});
