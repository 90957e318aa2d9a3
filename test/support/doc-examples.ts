import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { format } from "node:util";
import { expect, vi } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));

export const PAGES = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export function pageText(page) {
  return readFileSync(join(root, page), "utf8");
}

/**
 * Every `ts` block of the docs, as a program. A `text` block right after one holds what it prints. A page's `ts setup`
 * block comes before each of its later ones, and a `ts continued` block goes on from the one before it.
 * A `ts not-run` block needs more than the tests have, and is only compiled.
 */
export function docExamples(pages = PAGES) {
  return pages.flatMap((page) => {
    const text = pageText(page);
    const examples = [];
    let setup = "";
    for (const match of text.matchAll(
      /^```ts(?: (setup|continued|not-run))?\n(.*?)^```\n(?:\n```text\n(.*?)\n```$)?/gms,
    )) {
      const [, role, block, printed] = match;
      if (role === "setup") {
        setup = block;
        continue;
      }
      const earlier = role === "continued" ? examples.at(-1) : { code: setup };
      const code = earlier.code + block;
      examples.push({
        name: `${page}:${text.slice(0, match.index).split("\n").length}`,
        code,
        output: [earlier.output, printed].filter(Boolean).join("\n"),
        engine: role === "not-run" ? undefined : engineOf(code),
      });
    }
    return examples;
  });
}

function engineOf(code) {
  return code.replace(/\/\/ .*/g, "").includes("connect(") ? "spark" : "local";
}

/** Runs `work` in a new working folder, which holds the sample files, and links to `docs` and `examples`. */
export async function amongSamples(work) {
  // Inside the project, where the test runner compiles an example and resolves its imports.
  mkdirSync(join(root, ".examples"), { recursive: true });
  const [folder, before] = [mkdtempSync(join(root, ".examples", "run-")), process.cwd()];
  cpSync(join(root, "docs/samples"), folder, { recursive: true });
  for (const name of ["docs", "examples"]) symlinkSync(join(root, name), join(folder, name), "junction");
  process.chdir(folder);
  try {
    return await work(folder);
  } finally {
    process.chdir(before);
    rmSync(folder, { recursive: true });
  }
}

export function checkExample({ code, output }) {
  return amongSamples(async (folder) => {
    const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
    try {
      writeFileSync(join(folder, "example.ts"), code);
      await import(join(folder, "example.ts"));
      expect(log.mock.calls.map((values) => format(...values)).join("\n")).toBe(output);
    } finally {
      log.mockRestore();
    }
  });
}
