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

function Fee(rate) {
  this.rate = rate;
}
Fee.prototype.of = function (amount) {
  return this.rate * amount;
};
const matrix = Float64Array.of(1, 2, 3, 4);
const [lastRow, middleBytes] = [matrix.subarray(2), new Uint8Array(matrix.buffer, 9, 20)];
const match = /(?<size>\d+)/.exec("lot=10");
const tagged = [new Map(), new Set(), new Date(0), /a/, new Int8Array(2), []].map((own) =>
  Object.assign(own, { tag: 1 }),
);
const sparse = Object.assign([], { 5: 2, 4_000_000_000: 3 });
const holed = Object.assign([], { 2: 7 });
const sticky = Object.assign(/\d/g, { lastIndex: 1 });
const hidden = Object.defineProperties({ shown: 1 }, { rate: { value: 2 }, book: { value: [new Book()] } });
const money = { [Symbol.toPrimitive]: () => 5, [Symbol.for("unit")]: 6, [Symbol("private")]: new Book() };
const compiled = {
  __esModule: true,
  rate: 2,
  Book,
  of(amount) {
    return this.rate * amount;
  },
};
const counter = { __esModule: true, n: 0 };
const setCounter = () => (counter.n = 8);

test.each([
  ["views that overlap", () => [(lastRow[0] = 0.5), matrix[2], middleBytes[14]]],
  ["a view's buffer", () => [...new Float64Array(lastRow.buffer, 0, 2), lastRow.byteOffset]],
  ["a match's members", () => [Number(match.groups.size), match.index]],
  ["further members", () => tagged.map(({ tag }) => tag)],
  ["holes", () => [sparse.length, ...Object.values(sparse), holed.reduce((a, b) => a + b)]],
  ["a RegExp's position", () => [sticky.lastIndex]],
  ["hidden members", () => [hidden.rate, Object.keys(hidden).length]],
  ["members named by symbols", () => [+money, money[Symbol.for("unit")]]],
  ["a prototype and a name", () => [new Fee(2).of(3), Number(new Fee().constructor === Fee), setCounter.name.length]],
  ["a module's method that reads this", () => [compiled.of(3)]],
  ["a module that two functions use", () => [setCounter(), counter.n]],
])("a copy is whole: %s", async (_, compute) => {
  expect(await valueOf(compute, "array<double>")).toEqual(compute());
});

test("a hidden member that cannot travel is an error when it is read", () =>
  expectFailure(() => valueOf(() => hidden.book.length), "CANNOT_TRAVEL", /hidden\.book\[0\], which is an instance/));

test("a Buffer travels without the rest of its pool", async () => {
  const own = Buffer.from("abc");
  expect(await valueOf(() => `${own} ${own.buffer.byteLength}`, "string")).toBe("abc 3");
});

test("data that is nested too deeply is refused", async () => {
  const chain = Array.from({ length: 100_000 }).reduce((rest) => ({ rest }), null);
  await expectFailure(() => valueOf(() => chain), "CANNOT_TRAVEL", /too deeply nested/);
});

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
