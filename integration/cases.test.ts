import { test } from "vitest";
import { checkCase, loadCases } from "../test/support/cases.js";
import { checkChains, mixedChains, reachingChains } from "../test/support/chains/check.js";
import { fileSession } from "./support/session.js";

const spark = await fileSession();

test.concurrent.each(loadCases().map((one) => [one.name, one]))("%s", (_, one) => checkCase(spark, one, 3));

test.each([
  ["joins and windows", reachingChains],
  ["any operators", mixedChains],
])("random chains of %s equal the slow version", async (_, chains) => {
  await checkChains(spark, chains, { runs: 6 });
});
