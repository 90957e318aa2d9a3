import { local } from "sparkflint";
import { expect, test } from "vitest";

/** The lines of the table, without the column of times. */
async function linesFor(name: string, texts: string[]): Promise<string[]> {
  const rows = texts.map((text, n) => ({ time: new Date(0), [name]: text, n }));
  const table = await local().fromRows(rows).format();
  return table.split("\n").map((line) => line.slice("1970-01-01 00:00:00  ".length));
}

const ACCENTED = "e\u0301";
const FAMILY = "👨\u200d👩\u200d👧";

test("wide characters and emoji take two columns of a table, and combining ones none", async () => {
  expect(await linesFor("銘柄", ["abcde", "東京", `caf${ACCENTED}`, FAMILY, "🇯🇵", "𝑥"])).toEqual([
    "銘柄   n",
    "─────  ─",
    "abcde  0",
    "東京   1",
    `caf${ACCENTED}   2`,
    `${FAMILY}     3`,
    "🇯🇵     4",
    "𝑥      5",
  ]);
});

test.each([
  ["ASCII that fits", "a".repeat(40), "a".repeat(40)],
  ["ASCII", "a".repeat(41), `${"a".repeat(39)}…`],
  ["wide characters", "東".repeat(21), `${"東".repeat(19)}…`],
  ["accents that fit", ACCENTED.repeat(40), ACCENTED.repeat(40)],
  ["accents", ACCENTED.repeat(41), `${ACCENTED.repeat(39)}…`],
  ["emoji", FAMILY.repeat(100_000), `${FAMILY.repeat(19)}…`],
  ["one letter under endless accents", `ab${"\u0301".repeat(100_000)}`, "a…"],
])("a cell is cut to 40 columns, between whole characters: %s", async (_, text, shown) => {
  expect((await linesFor("t", [text]))[2]).toBe(`${shown}  0`);
});
