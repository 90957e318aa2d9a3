import { local } from "sparkflint";
import { test } from "vitest";
import { checkRandomChain, checkRandomJoin, checkRandomOperators, checkRandomWindow } from "./support/properties.js";

test.each([
  ["an as-of join", checkRandomJoin, 300],
  ["a time window", checkRandomWindow, 200],
  ["a chain of window, join and window", checkRandomChain, 100],
])("%s equals the slow version, however it is cut", async (_, check, seeds) => {
  for (let seed = 0; seed < seeds; seed++) await check(local(), seed);
});

test("a random chain of operators gives the same rows in one partition as in many", async () => {
  for (let seed = 0; seed < 150; seed++) await checkRandomOperators(local(), seed);
});
