import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Linter } from "eslint";
import { expect, onTestFinished, test } from "vitest";
import { noFolderCycles } from "../scripts/lint/no-folder-cycles.js";

/** Writes the files, and gives what the rule says of the first. */
function lint(files) {
  const root = mkdtempSync(join(tmpdir(), "folder-cycles-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const plugins = { project: { rules: { cycles: noFolderCycles(root) } } };
  const config = { files: ["**/*.ts"], plugins, rules: { "project/cycles": "error" } };
  const [name, text] = Object.entries(files)[0];
  return new Linter({ cwd: root }).verify(text, config, join(root, name)).map(({ message }) => message);
}

test("a cycle is found through other folders, other files, and imports of types", () => {
  const messages = lint({
    "a/one.ts": 'import "../b/one.js";',
    "a/two.ts": "",
    "b/one.ts": 'export * from "../c/one.js";',
    "c/one.ts": 'import type { Two } from "../a/two.js";',
  });
  expect(messages).toEqual([expect.stringContaining("a → b → c → a")]);
});

test("an index may gather subfolders that use its siblings", () => {
  const files = {
    "top/index.ts": 'import "./sub/one.js";',
    "top/sub/one.ts": 'import "../base.js";',
    "top/base.ts": "",
  };
  expect(lint(files)).toEqual([]);
  expect(lint({ ...files, "top/base.ts": 'import "./index.js";' })).toHaveLength(1);
});
