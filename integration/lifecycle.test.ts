import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "./support/session.js";
import { eventually, processesOf, workersOf } from "./support/system.js";

const script = fileURLToPath(new URL("support/client-script.ts", import.meta.url));
const tsx = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;

test.each([
  ["close()", "close"],
  ["await using", "dispose"],
  ["a script that simply ends", "end"],
  ["Ctrl-C", "wait", "SIGINT"],
  ["a killed client", "wait", "SIGKILL"],
])("%s leaves no process and no file behind", async (_, ending, signal = undefined) => {
  const folder = scratchFolder({
    "ticks.parquet": readFileSync(new URL("fixtures/nanoseconds.parquet", import.meta.url)),
  });
  const temporary = scratchFolder();
  const env = { ...process.env, TMPDIR: temporary(), TSX_DISABLE_CACHE: "1", SPARK_REMOTE: "" };
  const client = spawn(process.execPath, ["--import", tsx, script, ending], { cwd: folder(), env, detached: true });
  onTestFinished(() => client.kill("SIGKILL"));
  const [exited, stderr] = [once(client, "exit"), text(client.stderr)];

  const { value: line } = await createInterface({ input: client.stdout })[Symbol.asyncIterator]().next();
  const { pid, rows } = JSON.parse(line ?? expect.unreachable(await stderr));
  expect(rows).toBe(1);
  const leftovers = () => [...processesOf(pid), ...readdirSync(temporary()).filter((name) => !name.startsWith("tsx"))];
  if (signal) {
    expect(workersOf(pid)).not.toEqual([]);
    // As a terminal does, to the client's whole group.
    process.kill(-client.pid, signal);
  }
  expect(await exited).toEqual(signal ? [null, signal] : [0, null]);
  await eventually(() => leftovers().length === 0, signal ? 30_000 : 3000);
  expect(readdirSync(folder())).toEqual(["ticks.parquet"]);
  expect(await stderr).toBe("");
});
