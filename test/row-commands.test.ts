import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { runCommandLine } from "../src/cli/program.js";

const folder = mkdtempSync(join(tmpdir(), "row-commands-"));
afterAll(() => rmSync(folder, { recursive: true }));
const [input, output] = [join(folder, "trades.csv"), join(folder, "result.csv")];
const lines = ["time,Symbol,Price", "2024-01-01,A,1", "2024-01-01,B,5", "2024-01-02,A,4", "2024-01-09,A,4"];
writeFileSync(input, `${lines.join("\n")}\n`);

test.each([
  ["head -n 2", "Price", [1, 5]],
  ["head", "Price", [1, 5, 4, 4]],
  ["tail --n 3", "Price", [5, 4, 4]],
  ["top -n 1 --column price --ascending", "price", [1]],
  ["drop-duplicates --keep last", "Price", [5, 4, 4]],
  ["diff --columns price --key symbol", "price_diff", [null, null, 3, 0]],
  ["rank --column price --descending", "price_rank", [2, 1, 1, 1]],
  ["pivot --by symbol --column price --names B,A", "B", [5, null, null]],
  ["sessions --gap 2d --summarize sum(price)", "price_sum", [10, 4]],
  ["volume-bars --volume price --size 6 --summarize count()", "count", [2, 2]],
  ["time-in-state --column price --key symbol", "price_held", [0, 0, 0, 7 * 86_400]],
])("%s", async (text, column, expected) => {
  const [command, ...flags] = text.split(" ");
  await runCommandLine([command, input, ...flags, "--engine", "local", "--output", output, "--overwrite"]);
  const [header, ...rows] = readFileSync(output, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  const cells = rows.map((row) => row[header.indexOf(column)]);
  expect(cells.map((cell) => (cell === "" ? null : Number(cell)))).toEqual(expected);
});
