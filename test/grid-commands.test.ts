import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { runLine } from "./support/command-line.js";

const folder = mkdtempSync(join(tmpdir(), "flint test "));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(
  join(folder, "meters.csv"),
  `time,meter,mode,kw
2024-01-02 09:30,a,on,2
2024-01-02 10:00,a,on,
2024-01-02 10:30,a,off,4
2024-01-02 11:30,b,on,1
`,
);

/** The lines after the header, with only the clock of each time. */
async function linesOf(words: string): Promise<string[]> {
  const { status, stdout, stderr } = await runLine(`${words} meters.csv -k meter --engine local --format csv`, folder);
  expect(stderr).not.toContain("sparkflint:");
  expect(status).toBe(0);
  const lines = stdout.trim().split(/\r?\n/).slice(1);
  return lines.map((line) => line.replace(/^2024-01-02.(\d\d:\d\d)[^,]*/, "$1").replace(/\.0\b/g, ""));
}

test.each([
  ["regrid -f 1h -m forward", ["10:00,a,on,2"]],
  ["regrid -f 1h -m linear", ["10:00,a,3"]],
  ["regrid -f 1h -m backward --columns kw --offset 15min", ["10:15,a,4"]],
  ["integrate -f 1h --column kw -m linear", ["09:00,a,4500,2.5", "10:00,a,6300,3.5"]],
  ["resample -f 1h -s count() --offset 30min --closed right --label right", ["09:30,a,1", "10:30,a,2", "11:30,b,1"]],
  ["resample -f 2h -s count() --all-gaps", ["08:00,a,1", "08:00,b,", "10:00,a,2", "10:00,b,1"]],
  ["fill -m spline", ["09:30,a,on,2", "10:00,a,on,3", "10:30,a,off,4", "11:30,b,on,1"]],
  ["fill -m value --value 0 --columns kw", ["09:30,a,on,2", "10:00,a,on,0", "10:30,a,off,4", "11:30,b,on,1"]],
  [
    "windows --past 1h --closed left -s count()",
    ["09:30,a,on,2,0", "10:00,a,on,,1", "10:30,a,off,4,2", "11:30,b,on,1,0"],
  ],
])("%s", async (words, expected) => {
  expect(await linesOf(words)).toEqual(expected);
});

test("a condition on numbers with a unit names the flag that reads them", async () => {
  writeFileSync(join(folder, "rates.csv"), "time,rate\n2024-01-02,9.5%\n");
  const { status, stderr } = await runLine('head rates.csv --where "rate > 1" --engine local', folder);
  expect(status).not.toBe(0);
  expect(stderr).toMatch(/cannot read "9.5%".*--types "rate=double"/s);
});
