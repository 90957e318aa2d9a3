import { local } from "sparkflint";
import { test } from "vitest";
import { checkCase, loadCases } from "./support/cases.js";

test.each(loadCases().map((one) => [one.name, one]))("%s", async (_, one) => {
  for (const partitions of [1, 2, 5, 2000]) await checkCase(local(), one, partitions);
});
