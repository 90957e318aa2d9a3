import { local } from "sparkflint";
import { expect, test } from "vitest";
import { checkCase, loadCases } from "./support/cases.js";

const cases = loadCases();

test("the cases of the joins, the time windows and the column operators are all run", () => {
  expect(cases.length).toBeGreaterThanOrEqual(85);
});

test.each(cases.map((one) => [one.name, one]))("%s", async (_, one) => {
  for (const partitions of [1, 2, 5, 2000]) await checkCase(local(), one, partitions);
});
