import { mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { createProgram } from "../src/cli/program.js";
import { asksForHelp } from "../src/client/launch/submit.js";
import { defaultMaster } from "../src/client/launch/spark-defaults.js";

afterEach(() => vi.unstubAllEnvs());

function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), "flint test "));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text, { mode: 0o600 });
  return (name = "") => join(folder, name);
}

const run = (...words) => createProgram().parseAsync(words, { from: "user" });

test("bundle replaces an old bundle, but none of its sources", async () => {
  const sources = { "main.ts": 'export { one } from "./helper.js";', "helper.ts": "export const one: number = 1;" };
  const path = folderWith({ ...sources, "old.cjs": "old" });
  symlinkSync(path("main.ts"), path("link.cjs"));
  for (const output of ["main.ts", "helper.ts", "link.cjs"])
    await expect(run("bundle", path("main.ts"), "--output", path(output))).rejects.toThrow("is a source of the bundle");
  for (const [name, text] of Object.entries(sources)) expect(readFileSync(path(name), "utf8")).toBe(text);

  await run("bundle", path("main.ts"), "--output", path("old.cjs"));
  expect(readFileSync(path("old.cjs"), "utf8")).toContain("one = 1");
  expect(statSync(path("old.cjs")).mode & 0o777).toBe(0o600);
});

test("--help is submit's before the job's name, and the job's after it", async () => {
  for (const line of ["job.ts --help", "--master local job.ts -h", "--verbose job.ts --help"])
    expect(asksForHelp(line.split(" ")), line).toBe(false);
  for (const line of ["--help", "--master local -h job.ts"]) {
    let printed = "";
    const program = createProgram().configureOutput({ writeOut: (text) => (printed += text) });
    await expect(program.parseAsync(["submit", ...line.split(" ")], { from: "user" })).rejects.toMatchObject({
      exitCode: 0,
    });
    expect(printed).toContain("Usage: sparkflint submit");
  }
});

test.each([
  [{}, undefined, "local[*]"],
  [{}, "yarn", "yarn"],
  [{ "spark-defaults.conf": "# spark.master local\nspark.master.rest.enabled true" }, undefined, "local[*]"],
  [{ "spark-defaults.conf": "spark.master   spark://a:7077" }, "local", "spark://a:7077"],
  [{ "spark-defaults.conf": "spark.master local", own: "spark.master=yarn" }, undefined, "yarn"],
  [{ "spark-env.sh": "export MASTER=$(cat /etc/master)" }, undefined, undefined],
])("with %j and MASTER=%s, submit takes the master for %s", (files, variable, master) => {
  const path = folderWith(files);
  vi.stubEnv("SPARK_CONF_DIR", path()).stubEnv("MASTER", variable);
  expect(defaultMaster(undefined, path("own"))).toBe(master);
});
