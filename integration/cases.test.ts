import { test } from "vitest";
import { checkCase, loadCases } from "../test/support/cases.js";
import {
  checkRandomChain,
  checkRandomJoin,
  checkRandomOperators,
  checkRandomWindow,
} from "../test/support/properties.js";
import { fileSession } from "./support/session.js";

const spark = await fileSession();

test.concurrent.each(loadCases().map((one) => [one.name, one]))("%s", (_, one) => checkCase(spark, one, 3));

test.each([
  ["an as-of join", checkRandomJoin],
  ["a time window", checkRandomWindow],
  ["a chain of window, join and window", checkRandomChain],
])("%s equals the slow version", async (_, check) => {
  for (let seed = 1000; seed < 1006; seed++) await check(spark, seed);
});

test("a random chain of operators gives the same rows in one partition as in many", async () => {
  for (let seed = 1000; seed < 1005; seed++) await checkRandomOperators(spark, seed);
});
