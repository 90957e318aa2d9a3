// Random chains against the slow version in support/chains. PROPERTY_SEED and PROPERTY_EFFORT give other and more runs.
import fc from "fast-check";
import { local } from "sparkflint";
import { describe, expect, test } from "vitest";
import { OPERATORS } from "../src/engine/operators/index.js";
import { MODEL_OPERATORS } from "../src/engine/operators/model-operators.js";
import { chainWith, operatorsThat, type Step, stepAmong } from "./support/chains/chain.js";
import { anyStep, checkChains, mixedChains, reachingStep } from "./support/chains/check.js";
import { SLOW_OPERATORS } from "./support/chains/operators/index.js";
import { enlarged } from "./support/chains/sources.js";
import { holds, PROPERTY_TIMEOUT } from "./support/seeded.js";

const upTo = (maxLength: number, step: fc.Arbitrary<Step>) => fc.array(step, { maxLength, size: "max" });
const one = (step: fc.Arbitrary<Step>) => step.map((only) => [only]);
const inTurn = (...parts: fc.Arbitrary<Step[]>[]) => chainWith(fc.tuple(...parts).map((steps) => steps.flat()));

const appending = fc.oneof(reachingStep, stepAmong(operatorsThat(({ effect }) => effect === "appends")));
const projecting = stepAmong(operatorsThat(({ effect }) => effect === "projects"));

/** The operators that have no slow version, and where each is checked instead. */
const CHECKED_APART = {
  randomClock: "below",
  generate: "below",
  timeByKey: "as the first half of mapSeries",
  ...Object.fromEntries(MODEL_OPERATORS.map(({ name }) => [name, "in test/forecasting"])),
};

test("every operator of the engine has a slow version, or is checked apart", () => {
  const unchecked = OPERATORS.filter(({ name }) => !(name in SLOW_OPERATORS) && !(name in CHECKED_APART));
  expect(unchecked.map(({ name }) => name)).toEqual([]);
});

describe("in one range and in several, the engine equals the slow version", { timeout: PROPERTY_TIMEOUT }, () => {
  test.each(Object.keys(SLOW_OPERATORS))("%s", async (operator) => {
    const chains = inTurn(upTo(1, fc.oneof(appending, anyStep)), one(stepAmong([operator])), upTo(1, appending));
    await checkChains(local(), chains, { runs: 3, exercising: operator });
  });

  test("one operator that reaches across ranges", async () => {
    await checkChains(local(), inTurn(one(reachingStep)), { runs: 80 });
  });

  test("frames of rows that span many ranges", async () => {
    const window = fc.record({
      kind: fc.constantFrom("pastRows", "futureRows"),
      count: fc.integer({ min: 10, max: 300 }),
    });
    const lengthened = fc
      .tuple(stepAmong(["summarizeWindows", "summarizeWindows", "windowJoin", "windowJoin", "lag"]), window)
      .map(([step, long]) => {
        const length =
          step.operator === "lag" ? { n: long.kind === "pastRows" ? long.count : -long.count } : { window: long };
        return { ...step, choices: { ...step.choices, ...length } };
      });
    const chains = inTurn(one(lengthened), upTo(1, lengthened), upTo(1, projecting));
    const large = chains.map((chain) => ({ ...chain, sources: chain.sources.map(enlarged) }));
    await checkChains(local(), large, { runs: 20 });
  });

  test("operators that append, with projections between them and at the end", async () => {
    const chains = inTurn(upTo(4, appending), upTo(1, projecting), upTo(3, appending), upTo(1, projecting));
    await checkChains(local(), chains, { runs: 60 });
  });

  test("series that are used more than once", async () => {
    const joining = stepAmong(["merge", "merge", "leftJoin", "asofJoin", "windowJoin", "summarizeIntervals"]);
    const chains = inTurn(upTo(2, appending), upTo(4, joining), upTo(1, projecting));
    await checkChains(local(), chains, { runs: 30 });
  });

  test("any operators", async () => {
    await checkChains(local(), mixedChains, { runs: 40 });
  });
});

describe("in one range and in several", { timeout: PROPERTY_TIMEOUT }, () => {
  const ranges = fc.integer({ min: 2, max: 20 });
  const clocks = fc
    .record({
      begin: fc.bigInt(-(10n ** 18n), 10n ** 18n),
      step: fc.constantFrom(1n, 7n, 1000n, 1_000_000_007n),
      steps: fc.bigInt(1n, 60n),
      seed: fc.nat(),
    })
    .map(({ begin, step, steps, seed }) => ({
      step,
      options: { frequency: `${step}ns`, begin, end: begin + step * steps, seed },
    }));

  test("a random clock has the same ticks: from its begin to its end, in steps of up to its frequency", async () => {
    const property = fc.asyncProperty(clocks, ranges, async ({ step, options }, count) => {
      const clock = local().randomClock(options);
      const rows = await clock.repartition(1).toArray();
      expect(await clock.repartition(count).toArray()).toEqual(rows);
      const times = rows.map(({ time }) => time);
      const steps = times.slice(1).map((time, at) => time - times[at]!);
      expect(times[0]).toBe(options.begin);
      expect(steps.filter((length) => length <= 0n || length > step)).toEqual([]);
      expect(options.end - times.at(-1)!).toSatisfy((rest: bigint) => rest >= 0n && rest < step);
    });
    await holds(property, 15);
  });

  test("generate gives the same rows: at each tick its share of the ids, with their functions' values", async () => {
    const ids = fc.uniqueArray(fc.nat(99), { minLength: 1, maxLength: 6 });
    const ratio = fc.constantFrom(1, 0.5, 0.25);
    const property = fc.asyncProperty(clocks, ids, ratio, ranges, async ({ step, options }, ids, ratio, count) => {
      const columns = { twice: (_, id) => 2 * id, drawn: (_, __, random) => random() };
      const series = local().generate({ ...options, ids, ratioOfCycleSize: ratio, columns });
      const rows = await series.repartition(1).toArray();
      expect(await series.repartition(count).toArray()).toEqual(rows);
      const share = Math.ceil(ids.length * ratio);
      const times: bigint[] = [];
      for (let time = options.begin; time <= options.end; time += step) times.push(...Array(share).fill(time));
      expect(rows.map(({ time }) => time)).toEqual(times);
      expect(new Set(rows.map(({ time, id }) => `${time} ${id}`)).size).toBe(rows.length);
      expect(rows.filter(({ id, twice }) => !ids.includes(id) || twice !== 2 * id)).toEqual([]);
    });
    await holds(property, 15);
  });
});
