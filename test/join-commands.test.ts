import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { local } from "sparkflint";
import { afterAll, expect, test, vi } from "vitest";
import { runCommandLine } from "../src/cli/program.js";

const FILES: Record<string, string> = {
  "trades.csv":
    "time,symbol,size,end\n2024-01-02 09:30,A,1,2024-01-02 09:31\n2024-01-02 09:35,A,2,\n2024-01-02 09:40,B,4,\n",
  "quotes.csv": "time,symbol,known,bid\n2024-01-02 09:29,A,2024-01-02 09:29,9\n2024-01-02 09:29,A,2024-01-02 09:33,8\n",
  "halts.csv": "time,end,halt\n2024-01-02 09:00,2024-01-02 09:35,1\n2024-01-02 09:38,,2\n",
  "sectors.csv": "SYMBOL,listed,sector\nA,2001-05-06,Tech\nB,1999-01-02,Energy\n",
  "lots.jsonl": '{"symbol":"B","size":100}\n',
};
const folder = mkdtempSync(join(tmpdir(), "flint joins "));
afterAll(() => rmSync(folder, { recursive: true }));
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);

const lake = join(folder, "lake.parquet");
for (const [day, columns] of [
  [1, { v: 1 }],
  [2, { v: 2, extra: 7 }],
] as const) {
  const rows = local().fromRows([{ time: new Date(day), day, ...columns }]);
  await rows.writeParquet(lake, { partitionBy: "day", replace: { day } });
}

test.each([
  ["asof trades.csv quotes.csv -k symbol --known-at known --time-zone Asia/Tokyo", ["9", "8", ""]],
  ["asof trades.csv quotes.csv -k symbol --offset -2min", ["", "8", ""]],
  ["as-known-at quotes.csv --column known --at 2024-01-02T09:30 -k symbol --time-zone Asia/Tokyo", ["9"]],
  ["windows trades.csv --past 5min --closed left -s sum(size)", ["0", "1", "2"]],
  ["overlap trades.csv halts.csv --right-end end", ["1", "", "2"]],
  ["overlap trades.csv halts.csv --left-end end --right-end end --how inner --overlap seconds", ["60", "", ""]],
  ["summarize trades.csv --lookup sectors.csv -k sector -s sum(size)", ["3", "4"]],
  ["summarize trades.csv --lookup sectors.csv --where sector='Tech' -s count()", ["2"]],
  ["summarize trades.csv --lookup lots.jsonl --lookup-key symbol -s sum(lookup_size)", ["100"]],
  ["summarize LAKE --merge-schema -s sum(extra)", ["7"]],
])("%s", async (words, lastColumn) => {
  const notes = vi.spyOn(console, "error").mockImplementation(() => undefined);
  const output = join(folder, "out.csv");
  const args = words.split(" ").map((word) => (word in FILES ? join(folder, word) : word === "LAKE" ? lake : word));
  await runCommandLine([...args, "--engine", "local", "-o", output, "--overwrite"]).finally(() => notes.mockRestore());
  const lines = readFileSync(output, "utf8").trim().split(/\r?\n/).slice(1);
  expect(lines.map((line) => line.split(",").at(-1)!.replace(/\.0$/, ""))).toEqual(lastColumn);
});
