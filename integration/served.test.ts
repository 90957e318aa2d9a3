// One served driver, whose limits on idle sessions and unread results are seconds. The last test ends it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { connect, serve } from "sparkflint";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { projectFile } from "./support/programs.js";
import { scratchFolder } from "./support/session.js";
import { eventually, workersOf } from "./support/system.js";

const home = mkdtempSync(join(tmpdir(), "flint-served-"));
vi.stubEnv("XDG_RUNTIME_DIR", home).stubEnv("SPARK_REMOTE", "");
const warnings = [];
const served = await serve({
  master: "local[2]",
  conf: {
    "spark.connect.session.manager.defaultSessionTimeout": "1s",
    "spark.connect.session.manager.maintenanceInterval": "200ms",
    "spark.connect.execute.reattachable.senderMaxStreamDuration": "1s",
    "spark.connect.execute.manager.detachedTimeout": "3s",
    "spark.connect.execute.manager.maintenanceInterval": "200ms",
  },
  onWarning: ({ code }) => warnings.push(code),
});
const { pid, url } = served.session.driver;
const spark = await connect();
afterAll(async () => {
  await spark.close();
  await served[Symbol.asyncDispose]();
  vi.unstubAllEnvs();
  rmSync(home, { recursive: true });
});

test("a driver's url can be read and copied, but is printed without its token", () => {
  const { driver } = served.session;
  expect([{ ...driver }.url, structuredClone(driver).url]).toEqual([url, url]);
  expect(url).toMatch(/token=\w{64}$/);
  for (const printed of [
    JSON.stringify(driver),
    inspect(served, { showHidden: true, getters: true }),
    inspect(driver, { customInspect: false }),
  ])
    expect(printed).not.toContain(url.slice(-64, -56));
});

test("a reader of batches may stall for longer than the server keeps a result, or an idle session", async () => {
  const rows = spark.sql("SELECT id, repeat('x', 80) AS padding FROM range(0, 500000, 1, 1)");
  let [next, misplaced] = [0n, 0];
  for await (const batch of rows.batches()) {
    if (next === 0n) await sleep(6000);
    for (const id of batch.getChild("id").toArray()) misplaced += Number(id !== next++);
  }
  expect([next, misplaced]).toEqual([500_000n, 0]);
  expect([await served.session.sql("SELECT 1").count(), warnings]).toEqual([1, ["IGNORED_OPTION"]]);
});

test("the session of a client that is killed ends, and its job with it", async () => {
  const marker = scratchFolder()("worker");
  const program = `
    const [, library, marker] = process.argv;
    const spark = await (await import(library)).connect();
    await spark.fromRows([{ time: new Date(0) }]).keepRows(() => {
      process.getBuiltinModule("fs").writeFileSync(marker, String(process.pid));
      for (;;);
    }).count();`;
  const client = spawn(process.execPath, [
    "--input-type=module",
    "-e",
    program,
    projectFile("dist/client/index.js"),
    marker,
  ]);
  onTestFinished(() => client.kill("SIGKILL"));
  const isSpinning = () => workersOf(pid).some((worker) => worker.pid === Number(readFileSync(marker, "utf8")));
  await eventually(() => existsSync(marker) && isSpinning());
  const [record] = readdirSync(home, { recursive: true }).filter((name) => name.includes(`${sep}${client.pid}.`));
  client.kill("SIGKILL");
  await once(client, "exit");
  await eventually(() => !isSpinning(), 20_000);
  // With its short limits this driver would drop the job by itself, but not the session.
  await expectFailure(() => connect(`${url};session_id=${record.split(".").at(-1)}`), "SESSION_CLOSED");
  expect(await spark.sql("SELECT 1").count()).toBe(1);
});

test("a client hears at once that the served driver has died", async () => {
  process.kill(pid, "SIGKILL");
  const signal = AbortSignal.timeout(20_000);
  await expectFailure(() => spark.sql("SELECT 1").count({ signal }), "UNREACHABLE", /serve or submit has ended/);
});
