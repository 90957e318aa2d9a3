// The operators of zones and grids against their slow versions, in random chains whose rows lie around a clock change.
import fc from "fast-check";
import { local } from "sparkflint";
import { describe, test } from "vitest";
import { chainWith, stepAmong } from "./support/chains/chain.js";
import { checkChains, reachingStep } from "./support/chains/check.js";
import { zonedScale } from "./support/chains/local-time.js";
import { PROPERTY_TIMEOUT } from "./support/seeded.js";

const IN_A_ZONE = ["resample", "regrid", "integrate", "betweenTimes", "addTimeParts", "calendar"];

const aroundChange = (chains) => fc.tuple(chains, fc.noBias(zonedScale)).map(([chain, scale]) => ({ ...chain, scale }));
const alone = (operator: string) => chainWith(fc.tuple(stepAmong([operator])));

describe("in one range and in several, the engine equals the slow version", { timeout: PROPERTY_TIMEOUT }, () => {
  test.each(IN_A_ZONE)("%s around a clock change", async (operator) => {
    await checkChains(local(), aroundChange(alone(operator)), { runs: 12, exercising: operator });
  });

  test.each(["regrid", "integrate", "fillBySpline"])("%s at any scale of time", async (operator) => {
    await checkChains(local(), alone(operator), { runs: 12, exercising: operator });
  });

  test("several in a row, with between before and after what reaches across ranges", async () => {
    const step = fc.oneof(stepAmong(IN_A_ZONE), stepAmong(["between"]), reachingStep);
    await checkChains(local(), aroundChange(chainWith(fc.array(step, { maxLength: 4, size: "max" }))), { runs: 20 });
  });
});
