import { summarizers as s } from "sparkflint";
import { expect, onTestFinished, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { scratchFolder, server, testSession } from "./support/session.js";
import { eventually, workersOf } from "./support/system.js";

const ROWS = 400_000;

function longSeries(spark) {
  return spark.fromDF(spark.sql(`SELECT timestamp_seconds(id) AS time, id FROM range(${ROWS})`)).repartition(2);
}

/** A session whose workers are Node with `patch` loaded first. */
function sessionWithWorkers(patch, conf = {}) {
  const path = scratchFolder({
    "patch.cjs": patch,
    node: `#!/bin/sh\nexec "${process.execPath}" -r "$(dirname "$0")/patch.cjs" "$@"\n`,
  });
  return testSession({ "spark.flint.node": path("node"), "spark.flint.worker.idleTimeout": "1s", ...conf });
}

/** Runs `fault` in place of a worker's second large write, when part of its answer has gone out. */
const inMidAnswer = (fault) => `
  const fs = require("fs"), write = fs.writevSync;
  let large = 0;
  fs.writevSync = (fd, pieces) => {
    if (pieces.some((piece) => piece.length > 100000) && ++large === 2) { ${fault} }
    return write(fd, pieces);
  };`;

test("workers are reused, and idle ones end", async () => {
  const spark = await sessionWithWorkers("", { "spark.flint.worker.idleTimeout": "4s" });
  const before = new Set(workersOf(server.pid).map(({ pid }) => pid));
  const seen = new Set();
  const own = () => workersOf(server.pid).filter(({ pid }) => !before.has(pid));
  for (let query = 0; query < 4; query++) {
    await spark
      .fromRows(
        [0, 1, 2, 3].map((time) => ({ time })),
        { timeUnit: "s" },
      )
      .repartition(4)
      .count();
    for (const { pid } of own()) seen.add(pid);
  }
  expect([1, 2]).toContain(seen.size);
  await eventually(() => own().length === 0);
});

test("workers that feed each other take turns, so there are no more of them than task slots", async () => {
  const spark = await sessionWithWorkers("", { "spark.flint.worker.idleTimeout": "4s" });
  await spark.registerFunction("twice", { returns: "long", row: (id) => 2n * id });
  const before = new Set(workersOf(server.pid).map(({ pid }) => pid));
  await longSeries(spark).createTempView("ticks");
  const doubled = spark.fromDF(spark.sql("SELECT time, twice(id) AS id FROM ticks"));
  await doubled.addSummaryColumns(s.count()).createTempView("counted");
  const query = spark.sql("SELECT count(*) AS rows, count_if(twice(count) = id + 2) AS right FROM counted");
  const seen = new Set();
  const watch = setInterval(() => seen.add(workersOf(server.pid).filter(({ pid }) => !before.has(pid)).length), 100);
  onTestFinished(() => clearInterval(watch));
  expect(await query.first()).toEqual({ rows: BigInt(ROWS), right: BigInt(ROWS) });
  expect([1, 2]).toContain(Math.max(...seen));
});

test.each([
  ["exits with status 0", 'fs.writeSync(2, "my last words"); process.exit(0);', /status 0[^]*my last words/],
  ["is killed", 'fs.writeSync(2, "out of luck"); process.kill(process.pid, "SIGKILL");', /status 137[^]*out of luck/],
  ["hangs", "for (;;);", /no sign of progress.*spark\.flint\.worker\.timeout/, "5s"],
])("a worker that %s in mid-answer fails the query", async (_, fault, pattern, timeout = "1min") => {
  const spark = await sessionWithWorkers(inMidAnswer(fault), { "spark.flint.worker.timeout": timeout });
  await expectFailure(() => longSeries(spark).toArray(), "WORKER_FAILED", pattern);
});

test("a task whose worker died once is retried, and the result is whole", async () => {
  const once =
    'if (!fs.existsSync(__filename + ".died")) { fs.writeFileSync(__filename + ".died", ""); process.exit(1); }';
  const spark = await sessionWithWorkers(inMidAnswer(once));
  const ids = (await longSeries(spark).collect()).getChild("id").toArray();
  expect([ids.length, ids.every((id, row) => id === BigInt(row))]).toEqual([ROWS, true]);
});

test("a missing or old Node names the setting", async () => {
  const missing = await testSession({ "spark.flint.node": "/no/such/node" });
  await expectFailure(() => longSeries(missing).count(), "NODE_NOT_FOUND", /"\/no\/such\/node"/, /spark\.flint\.node/);
  const old = await testSession({ "spark.flint.node": scratchFolder({ node: "#!/bin/sh\necho v16.0.0\n" })("node") });
  await expectFailure(() => longSeries(old).count(), "NODE_NOT_FOUND", /it is Node v/, /Node 20 or later/);
});

test("the bridge refuses a worker of another version", async () => {
  const spark = await sessionWithWorkers(`
    const stringify = JSON.stringify;
    JSON.stringify = (value, ...rest) => stringify(value?.peakBytes ? { ...value, version: "9.9.9" } : value, ...rest);`);
  await expectFailure(() => longSeries(spark).count(), "VERSION_MISMATCH", /its worker is 9\.9\.9/);
});
