import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFolder, server, testSession } from "../support/session.js";
import { eventually, processesOf, workersOf } from "../support/system.js";

const ROWS = 3000;
const ids = Array.from({ length: ROWS }, (_, id) => BigInt(id)).sort((a, b) => Number((a % 50n) - (b % 50n)));
const SCAN = `SELECT timestamp_seconds(id % 50) AS time, id FROM range(0, ${ROWS}, 1, 6)`;
const EXPECTED = ids.map((id, at) => [id, ids[at - 1] ?? null]);

/** The first worker to meet one row leaves its process id in the file `stalled`, and waits for the file `released`. */
function stallOnceIn(folder) {
  const [stalled, released] = [folder("stalled"), folder("released")];
  return (row) => {
    const fs = process.getBuiltinModule("fs");
    if (row.id === 725n && !fs.existsSync(stalled))
      for (fs.writeFileSync(stalled, String(process.pid)); !fs.existsSync(released););
    return true;
  };
}

/** Many equal times, which a lag takes through a shuffle and a digest. */
async function ticks(query = SCAN, options = {}) {
  const spark = await testSession({ "spark.flint.node": process.execPath });
  return spark.fromDF(spark.sql(query), options).repartition(6);
}

const pairsOf = async (series) => (await series.toArray()).map(({ id, id_lag1 }) => [id, id_lag1]);

test("a speculative task stands in for a stalled one, whose worker ends", async () => {
  const folder = scratchFolder();
  expect(await pairsOf((await ticks()).keepRows(stallOnceIn(folder)).lag("id", 1))).toEqual(EXPECTED);
  const stalled = Number(readFileSync(folder("stalled"), "utf8"));
  await eventually(() => !server.workerPids.flatMap(workersOf).some(({ pid }) => pid === stalled), 10_000);
});

test.each([
  ["a scan with a seeded rand()", `SELECT *, rand() AS noise FROM (${SCAN})`, {}],
  [
    "a GROUP BY, whose rows come in no order",
    `SELECT max(time) AS time, id FROM (${SCAN}) GROUP BY id`,
    { sequence: "id" },
  ],
])("executors that are killed between map and reduce cost no row of %s", async (_, query, options) => {
  const folder = scratchFolder();
  const rows = pairsOf((await ticks(query, options)).lag("id", 1).keepRows(stallOnceIn(folder)));
  await eventually(() => existsSync(folder("stalled")));
  const executors = server.workerPids.flatMap(processesOf).filter(({ command }) => command.includes("ExecutorBackend"));
  expect(executors).toHaveLength(2);
  for (const { pid } of executors) process.kill(pid, "SIGKILL");
  writeFileSync(folder("released"), "");
  expect(await rows).toEqual(EXPECTED);
});
