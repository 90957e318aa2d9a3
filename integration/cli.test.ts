// The commands on Spark. test/cli.test.ts has their answers, from the local engine.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { EXPORTS as FILES, runLine } from "../test/support/command-line.js";
import { projectFile, sparkflint } from "./support/programs.js";
import { fileSession, scratchFolder, server } from "./support/session.js";
import { eventually } from "./support/system.js";

const spark = await fileSession();
const env = { SPARK_REMOTE: server.url };

test.each([
  'asof trades.csv "my quotes.txt" --key symbol --tolerance 1min',
  'resample trades.csv --frequency 3min --summarize "mean(price)" --time-zone Europe/Berlin --where "price > 1" --format jsonl',
])("both engines print the same for %s", async (line) => {
  const folder = scratchFolder(FILES)();
  const here = await runLine(`${line} --engine local`, folder);
  expect(here.status, here.stderr).toBe(0);
  expect(await runLine(`${line} --remote ${server.url}`, folder)).toEqual(here);
});

test("sql makes a view of a file", async () => {
  const query = "SELECT price_max FROM flint_summarize(TABLE(t), 'max(price)')";
  const { stdout, stderr } = await runLine(
    `sql --table t=trades.csv "${query}" --remote ${server.url}`,
    scratchFolder(FILES)(),
  );
  expect(stdout, stderr).toBe("price_max\n1236\n");
});

test("a closed pipe ends quietly", async () => {
  const child = spawn(
    process.execPath,
    [projectFile("dist/cli/main.js"), "sql", "SELECT id FROM range(0, 1000000000, 1, 10000)"],
    { env: { ...process.env, ...env } },
  );
  const errors = text(child.stderr);
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect([await once(child, "exit"), await errors]).toEqual([[0, null], ""]);
});

test("doctor says what is wrong and what to do, or that all is well", async () => {
  const broken = await sparkflint(["doctor"], { env: { JAVA_HOME: "/no/such/jdk", SPARK_REMOTE: "" } });
  expect([broken.status, broken.stdout.split("\n").at(-2)]).toEqual([
    1,
    expect.stringMatching(/^PROBLEM Java: .*Install a JDK/),
  ]);
  expect((await sparkflint(["doctor"], { env })).stdout).toContain(`ok      Node on the executors: ${process.version}`);
});

test("serve keeps a driver for its owner's later commands, until it is stopped", async () => {
  const folder = scratchFolder(FILES);
  const home = scratchFolder();
  const own = { XDG_RUNTIME_DIR: home(), SPARK_REMOTE: "" };
  const serving = spawn(process.execPath, [projectFile("dist/cli/main.js"), "serve"], {
    env: { ...process.env, ...own },
  });
  onTestFinished(() => serving.kill("SIGKILL"));
  const records = () => readdirSync(home(), { recursive: true }).filter((name) => name.endsWith(".json"));
  await eventually(() => records().length > 0);
  expect(statSync(join(home(), records()[0])).mode & 0o777).toBe(0o600);
  // With no Java of its own, only the served driver can answer.
  const { stdout, stderr } = await sparkflint(["summarize", "trades.csv", "-s", "count()", "--engine", "spark"], {
    env: { ...own, JAVA_HOME: "/no/such/jdk" },
    cwd: folder(),
  });
  expect(stdout, stderr).toBe("time,count\n1970-01-01T00:00:00Z,3\n");
  serving.kill("SIGINT");
  expect([await once(serving, "exit"), records()]).toEqual([[0, null], []]);
});

test("an action reports its progress", async () => {
  const reports = [];
  const slow = spark.sql(
    "SELECT count(*) FROM range(0, 12, 1, 12) WHERE reflect('java.lang.Thread', 'sleep', 300L) != 'x'",
  );
  await slow.first({ onProgress: (progress) => reports.push(progress) });
  expect(reports.some(({ completedTasks, totalTasks }) => completedTasks > 0 && completedTasks < totalTasks)).toBe(
    true,
  );
});
