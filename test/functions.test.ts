import { readFileSync } from "node:fs";
import { fromModule, local, summarizers as s } from "sparkflint";
import { expect, test } from "vitest";
import { addEverything, EXPECTED, failDeepDown } from "./fixtures/closures.js";
import { expectFailure } from "./support/assertions.js";

const series = local().fromRows([{ time: new Date(0), v: 2 }]);
const valueOf = async (compute, type = "double") => (await series.addColumns({ out: [type, compute] }).first()).out;

test("a function takes along the data and the functions around it", async () => {
  expect(await addEverything(series, 10).first()).toMatchObject(EXPECTED);
});

test("what it uses is copied when the operator is called", async () => {
  let bonus = 1;
  const table = [10];
  const added = series.addColumns({ out: ["double", () => bonus + table[0]] });
  [bonus, table[0]] = [2, 20];
  expect((await added.first()).out).toBe(11);
});

test("a module travels with its imports, whole or by its exports", async () => {
  const module = fromModule(new URL("fixtures/with-imports.ts", import.meta.url));
  const { area } = module;
  expect([await valueOf(module.area), await valueOf((row) => area(row) + 1)]).toEqual([3, 4]);
  expect(await valueOf(() => module.digest("abc"), "string")).toBe("ba7816bf");
  await expectFailure(() => fromModule("no/such.ts"), "CANNOT_TRAVEL", /no\/such\.ts/);
});

class Book {}
const [settings, pending, bound, tag] = [{ inner: [new Book()] }, Promise.resolve(), Math.max.bind(null), Symbol()];
const clock = {
  get now() {
    return Date.now();
  },
};
let calls = 0;
const count = () => calls++;
const indirect = () => pending;

test.each([
  [() => settings, /uses settings\.inner\[0\], which is an instance of Book/],
  [() => indirect(), /uses indirect → pending, which is an instance of Promise/],
  [() => new Book(), /uses Book, which is a class/],
  [() => bound(), /uses bound, which is a native or bound function/],
  [() => tag, /uses tag, which is a symbol/],
  [() => clock.now, /uses clock\.now, which is a getter/],
  [() => readFileSync("x"), /readFileSync, which is a function of node:fs/],
  [() => count() + calls, /calls, which is a variable that one function assigns/],
  [() => misspelt, /uses misspelt, which is not defined/],
])("%s cannot travel, which shows at once", (compute, pattern) =>
  expectFailure(() => series.addColumns({ out: ["double", compute] }), "CANNOT_TRAVEL", pattern, /fromModule/),
);

test("a thrown error has its message and the user's frames, and none of ours", async () => {
  const error = await expectFailure(
    () => failDeepDown(series).count(),
    "FUNCTION_FAILED",
    /RangeError: no such price: 2\n +at checkPrice .*closures\.js/,
  );
  expect(error.message).not.toMatch(/engine/);
});

test.each([
  [
    "a value of another type",
    () => valueOf(() => "1"),
    "INVALID_VALUE",
    /"out" has the type double, which cannot hold "1"/,
  ],
  ["a promise", () => valueOf(async () => 1), "FUNCTION_FAILED", /promise/],
  ["a test with no verdict", () => series.keepRows(() => undefined).count(), "FUNCTION_FAILED", /true or false/],
  [
    "a missing result",
    () => series.summarize(s.overColumns("v", { a: "int", b: "int" }, () => ({ a: 1 }))).toArray(),
    "FUNCTION_FAILED",
    /each name/,
  ],
])("returning %s is an error", (_, action, code, pattern) => expectFailure(action, code, pattern));

const ZERO = { sum: 0 };

test.each([
  ["a number", { init: () => 0, add: (sum, v) => sum + v, merge: (a, b) => a + b, result: (sum) => sum }],
  [
    "one shared object",
    {
      init: () => ZERO,
      add: (state, v) => (state.sum += v),
      merge: (a, b) => (a.sum += b.sum),
      result: ({ sum }) => sum,
    },
  ],
  [
    "a Set",
    {
      init: () => new Set(),
      add: (set, v) => set.add(v),
      merge: (a, b) => b.forEach((v) => a.add(v)),
      result: (set) => set.size * 2,
    },
  ],
  [
    "an object",
    {
      init: () => ({ all: new Set() }),
      add: (state, v) => state.all.add(v),
      merge: (a, b) => ({ all: new Set([...a.all, ...b.all]) }),
      result: ({ all }) => all.size * 2,
    },
  ],
])("a summarizer's state may be %s", async (_, functions) => {
  const rows = local().fromRows([1, 2, 3].map((v) => ({ time: new Date(v), v })));
  const summarizer = s.defineSummarizer({ columns: "v", returns: { out: "double" }, ...functions });
  expect((await rows.repartition(3).summarize(summarizer).first()).out).toBe(6);
});
