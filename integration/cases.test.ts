import { connect } from "sparkflint";
import { test } from "vitest";
import { checkCase, coreCases, everydayCases, sessionOptions } from "../test/support/cases.js";
import { checkChains, mixedChains, reachingChains } from "../test/support/chains/check.js";
import { fileSession, server } from "./support/session.js";

const spark = await fileSession();

/**
 * The last case of each chain of methods. The others differ only in what the engine computes, which is the same code on
 * Spark as in `local()`, where they all run.
 */
function oneOfEachChain(cases) {
  const chainOf = ({ calls, timeZone }) => [timeZone, ...calls.map(({ method }) => method)].join();
  return [...new Map(cases.map((one) => [chainOf(one), one])).values()];
}

const cases = [...coreCases(), ...oneOfEachChain(everydayCases())];

test.concurrent.each(cases.map((one) => [one.name, one]))("%s", async (_, one) => {
  if (one.timeZone === undefined) return checkCase(spark, one, 3);
  const zoned = await connect(server.url, sessionOptions(one));
  try {
    await checkCase(zoned, one, 3);
  } finally {
    await zoned.close();
  }
});

test.each([
  ["joins and windows", reachingChains],
  ["any operators", mixedChains],
])("random chains of %s equal the slow version", async (_, chains) => {
  await checkChains(spark, chains, { runs: 6 });
});
