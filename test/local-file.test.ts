import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { writeLocalFile } from "../src/client/output/local-file.js";

const OVERWRITE = { overwrite: true };

function scratch(files = {}) {
  const folder = fs.mkdtempSync(join(tmpdir(), "flint file "));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(folder, name), text);
  const at = (name = "") => join(folder, name);
  const contents = () =>
    Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(at(name), "utf8")]));
  return { at, contents };
}

/** Node's arguments for a program that has `writeLocalFile`. */
const program = (text) => [
  ...["--import", "tsx", "--input-type=module", "-e"],
  `import { writeLocalFile } from ${JSON.stringify(new URL("../src/client/output/local-file.ts", import.meta.url))}; ${text}`,
];

test("content that fails leaves the old file, or none", async () => {
  const { at, contents } = scratch({ old: "old" });
  async function* failing() {
    yield "half";
    throw new Error("no more");
  }
  for (const name of ["old", "new"])
    await expect(writeLocalFile(at(name), failing(), OVERWRITE)).rejects.toThrow("no more");
  expect(contents()).toEqual({ old: "old" });
});

test("of two writers without overwrite, one wins and the other hears of it", async () => {
  const { at, contents } = scratch();
  const ends = await Promise.allSettled(["a", "b"].map((text) => writeLocalFile(at("out"), text)));
  expect(ends.map(({ reason }) => reason?.code).sort()).toEqual(["ALREADY_EXISTS", undefined]);
  expect(contents()).toEqual({ out: ends[0].status === "fulfilled" ? "a" : "b" });
});

test("the longest name can be written, and a folder in the way or missing is named", async () => {
  const { at, contents } = scratch();
  const name = "€".repeat(85);
  await writeLocalFile(at(name), "text");
  expect(contents()).toEqual({ [name]: "text" });
  await expect(writeLocalFile(at(), "", OVERWRITE)).rejects.toThrow(/is a folder/);
  await expect(writeLocalFile(at("no/out"), "")).rejects.toMatchObject({ code: "FILE_NOT_FOUND" });
});

describe.skipIf(process.platform === "win32")("on POSIX", () => {
  test.each([0o600, 0o664, 0o755, 0o444])("the mode %d holds before the first byte, and stays", async (mode) => {
    const { at, contents } = scratch({ out: "old" });
    fs.chmodSync(at("out"), mode);
    const modes = () => fs.readdirSync(at()).map((name) => fs.statSync(at(name)).mode & 0o777);
    async function* content() {
      expect(modes()).toEqual([mode, mode]);
      yield "new";
    }
    await writeLocalFile(at("out"), content(), OVERWRITE);
    expect([modes(), contents()]).toEqual([[mode], { out: "new" }]);
  });

  test("links stay: a chain, one that leads to no file yet, and a hard one", async () => {
    const { at, contents } = scratch({ real: "old", first: "older" });
    for (const [link, target] of Object.entries({ near: "real", far: at("near"), early: "later" }))
      fs.symlinkSync(target, at(link));
    fs.linkSync(at("first"), at("second"));
    await writeLocalFile(at("far"), "a", OVERWRITE);
    await writeLocalFile(at("early"), "b");
    await writeLocalFile(at("first"), "a longer one", OVERWRITE);
    expect(contents().second).toBe("a longer one");
    await writeLocalFile(at("first"), "c", OVERWRITE);
    expect(contents()).toEqual({ real: "a", near: "a", far: "a", early: "b", later: "b", first: "c", second: "c" });
  });

  test("a file in a folder that takes no new ones is replaced", async () => {
    const { at, contents } = scratch({ out: "old" });
    fs.chmodSync(at(), 0o500);
    await writeLocalFile(at("out"), "new", OVERWRITE).finally(() => fs.chmodSync(at(), 0o700));
    expect(contents()).toEqual({ out: "new" });
  });

  test("a FIFO and an open descriptor are written to, not replaced", async () => {
    const { at } = scratch();
    execFileSync("mkfifo", [at("fifo")]);
    const [heard] = await Promise.all([readFile(at("fifo"), "utf8"), writeLocalFile(at("fifo"), "a", OVERWRITE)]);
    expect([heard, fs.statSync(at("fifo")).isFIFO()]).toEqual(["a", true]);

    const descriptor = fs.openSync(at("held"), "w+");
    onTestFinished(() => fs.closeSync(descriptor));
    await writeLocalFile(`/dev/fd/${descriptor}`, "b", OVERWRITE);
    expect([fs.fstatSync(descriptor).nlink, fs.readFileSync(at("held"), "utf8")]).toEqual([1, "b"]);
  });

  test("a full disk leaves the old file", () => {
    const { at, contents } = scratch({ out: "old" });
    const text = `await writeLocalFile(${JSON.stringify(at("out"))}, "x".repeat(1 << 23), { overwrite: true })
      .catch((error) => console.log(error.code, error.message));`;
    const limited = ["-c", 'ulimit -f 2048 && exec "$@"', "-", process.execPath, ...program(text)];
    expect(spawnSync("sh", limited, { encoding: "utf8" }).stdout).toMatch(/^TOO_LARGE Cannot write .*out: file too/);
    expect(contents()).toEqual({ out: "old" });
  });

  test.each([
    ["SIGINT", "", [null, "SIGINT"]],
    ["SIGHUP", "", [null, "SIGHUP"]],
    ["SIGTERM", 'process.on("SIGTERM", () => process.exit(3));', [3, null]],
  ])("%s leaves no partial file", async (signal, handler, ending) => {
    const { at, contents } = scratch({ out: "old" });
    const text = `${handler}
      async function* slow() { yield "half"; console.log(); await new Promise((go) => setTimeout(go, 60_000)); }
      await writeLocalFile(${JSON.stringify(at("out"))}, slow(), { overwrite: true });`;
    const child = spawn(process.execPath, program(text));
    await once(child.stdout, "data");
    expect(Object.values(contents()).sort()).toEqual(["half", "old"]);
    child.kill(signal);
    expect([await once(child, "exit"), contents()]).toEqual([ending, { out: "old" }]);
  });
});
