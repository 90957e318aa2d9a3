// Command lines on files as people export them. Each engine's test runs them all, in its own process.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runLine } from "./command-line.js";
import { sharedFile } from "./shared.js";

/** `flags` choose the engine. */
export function testFileCases(flags) {
  const folder = sharedFile("cases/files");
  const cases = folder ? JSON.parse(readFileSync(join(folder, "cases.json"), "utf8")) : [];
  const lines = cases.map((one) => [one.args.map((word) => (word.includes(" ") ? `"${word}"` : word)).join(" "), one]);
  if (!folder) test.skip("the cases of exported files");
  test.each(lines)("%s", async (line, { times, values, column, says }) => {
    const { status, stdout, stderr } = await runLine(`${line} --format jsonl ${flags}`, folder);
    if (says) expect(stderr).toMatch(new RegExp(says));
    if (!values) return;
    expect(status, stderr).toBe(0);
    const rows = stdout
      .trimEnd()
      .split("\n")
      .map((text) => JSON.parse(text));
    expect(rows.map((row) => (column ? row[column] : Object.values(row).at(-1)))).toEqual(values);
    if (times) expect(rows.map(({ time }) => Date.parse(time))).toEqual(times.map((time) => Date.parse(`${time}Z`)));
  });
}
