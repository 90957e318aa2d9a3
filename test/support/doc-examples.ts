import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { format } from "node:util";
import { expect, vi } from "vitest";

const root = fileURLToPath(new URL("../..", import.meta.url));

/**
 * Every `ts` block of the docs, as a program. A page's `ts setup` block comes before each of its later ones, and a
 * `text` block right after one holds what it prints.
 */
export function docExamples() {
  return [
    "README.md",
    ...readdirSync(join(root, "docs"))
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ].flatMap((page) => {
    const text = readFileSync(join(root, page), "utf8");
    let setup = "";
    return [...text.matchAll(/^```ts( setup)?\n(.*?)^```\n(?:\n```text\n(.*?)\n```$)?/gms)].flatMap((match) => {
      const [, isSetup, code, output] = match;
      if (isSetup) return ((setup = code), []);
      const line = text.slice(0, match.index).split("\n").length;
      return [{ name: `${page}:${line}`, code: setup + code, output, needsSpark: (setup + code).includes("connect(") }];
    });
  });
}

export async function checkExample({ code, output }) {
  // Inside the project, where the test runner compiles it and resolves its imports.
  mkdirSync(join(root, ".examples"), { recursive: true });
  const folder = mkdtempSync(join(root, ".examples", "run-"));
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  try {
    writeFileSync(join(folder, "example.ts"), code);
    await import(join(folder, "example.ts"));
    expect(log.mock.calls.map((values) => format(...values)).join("\n")).toBe(output ?? "");
  } finally {
    log.mockRestore();
    rmSync(folder, { recursive: true });
  }
}
