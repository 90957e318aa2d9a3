import { existsSync, writeFileSync } from "node:fs";
import { connect } from "sparkflint";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder, server } from "../support/session.js";
import { eventually, processesOf } from "../support/system.js";

const ROWS = 3000;
const ids = Array.from({ length: ROWS }, (_, id) => BigInt(id)).sort((a, b) => Number((a % 50n) - (b % 50n)));
const EXPECTED = ids.map((id, at) => [id, ids[at - 1] ?? null]);

/** Many equal times, through a shuffle and a digest. The first worker to meet one row leaves a file, and waits. */
async function rowsWithStall(spark, folder) {
  const [stalled, released] = [folder("stalled"), folder("released")];
  const stallOnce = (row) => {
    const fs = process.getBuiltinModule("fs");
    if (row.id === 749n && !fs.existsSync(stalled)) for (fs.writeFileSync(stalled, ""); !fs.existsSync(released););
    return true;
  };
  const ticks = spark.fromDF(spark.sql(`SELECT timestamp_seconds(id % 50) AS time, id FROM range(0, ${ROWS}, 1, 6)`));
  return (await ticks.repartition(6).lag("id", 1).keepRows(stallOnce).toArray()).map(({ id, id_lag1 }) => [
    id,
    id_lag1,
  ]);
}

test("executors that are killed between map and reduce cost no row", async () => {
  const spark = await connect(server.url, { conf: { "spark.flint.node": process.execPath } });
  onTestFinished(() => spark.close());
  const folder = scratchFolder();
  const rows = rowsWithStall(spark, folder);
  await eventually(() => existsSync(folder("stalled")));
  const executors = processesOf(server.workerPid).filter(({ command }) => command.includes("ExecutorBackend"));
  expect(executors).toHaveLength(2);
  for (const { pid } of executors) process.kill(pid, "SIGKILL");
  writeFileSync(folder("released"), "");
  expect(await rows).toEqual(EXPECTED);
});
