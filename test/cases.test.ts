import { local } from "sparkflint";
import { test } from "vitest";
import { checkCase, coreCases, everydayCases, sessionOptions } from "./support/cases.js";

test.each([...coreCases(), ...everydayCases()].map((one) => [one.name, one]))("%s", async (_, one) => {
  for (const partitions of [1, 2, 5, 2000]) await checkCase(local(sessionOptions(one)), one, partitions);
});
