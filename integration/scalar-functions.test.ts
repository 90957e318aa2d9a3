import { expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { projectFile } from "./support/programs.js";
import { fileSession, isSpark3 } from "./support/session.js";

const spark = await fileSession();
const rowsOf = (query) => spark.sql(query).toArray();
await spark
  .sql("CREATE TEMPORARY VIEW t AS SELECT int(id) AS i, int(nullif(id % 5, 0)) AS k FROM range(0, 40, 1, 2)")
  .count();
const step = 1;
await spark.registerFunction("by_row", { returns: "int", skipNulls: true, row: (a, b) => a * b + step });
await spark.registerFunction("by_batch", {
  returns: "int",
  skipNulls: true,
  batch: (a, b) => a.toArray().map((value, row) => value * b.get(row) + step),
});

test.each([
  "SELECT i, F(i, k) AS r, F(F(i, 2), i + 1) AS nested FROM t ORDER BY F(i, -1)",
  "SELECT i FROM t WHERE i > 3 AND F(i, k) % 2 = 0 ORDER BY i",
  "SELECT F(k, k) AS g, sum(F(i, 2)) AS s, F(int(count(*)), 2) AS c FROM t GROUP BY F(k, k) HAVING F(max(i), 1) > 36 ORDER BY 1",
  "SELECT k, F(k, 2) AS r, count(DISTINCT F(i, 0)) AS a, count(DISTINCT i) AS b FROM t GROUP BY ROLLUP (k) ORDER BY 1, 4",
  "SELECT i, sum(F(i, 2)) OVER (PARTITION BY F(k, 1) ORDER BY i) AS r FROM t ORDER BY i",
  "SELECT a.i, b.i AS j FROM t a JOIN t b ON F(a.i, 2) = b.i AND F(a.k, b.k) > 2 ORDER BY 1",
  "SELECT a.i, b.i AS j FROM t a LEFT JOIN t b ON a.i = b.i AND F(a.k, b.k) > 2 ORDER BY 1",
  "SELECT transform(array(i, k), x -> F(x, i)) AS r FROM t WHERE i < 6 ORDER BY i",
  "SELECT i FROM t o WHERE EXISTS (SELECT 1 FROM t WHERE F(t.i, 3) = o.i) AND i < (SELECT max(F(k, 5)) FROM t) ORDER BY i",
])("a function gives what plain SQL gives: %s", async (query) => {
  let plain = query;
  while (plain.includes("F("))
    plain = plain.replace(/F\(((?:[^(),F]|\([^F]*?\))+), ((?:[^()F])+)\)/, "int(($1) * ($2) + 1)");
  const expected = await rowsOf(plain);
  expect(expected.length).toBeGreaterThan(1);
  for (const name of ["by_row", "by_batch"]) expect(await rowsOf(query.replaceAll("F(", `${name}(`))).toEqual(expected);
});

test("results may be structs, arrays, maps and bytes, and can be exploded", async () => {
  await spark.registerFunction("parts", {
    returns: "array<struct<word: string, letters: map<string, int>, bytes: binary>>",
    row: (...words) => words.map((word) => ({ word, letters: { [word[0]]: word.length }, bytes: Buffer.from(word) })),
  });
  expect(await rowsOf("SELECT part.* FROM (SELECT explode(parts('ab', 'é')) AS part)")).toEqual([
    { word: "ab", letters: new Map([["a", 2]]), bytes: Uint8Array.of(97, 98) },
    { word: "é", letters: new Map([["é", 1]]), bytes: Uint8Array.of(195, 169) },
  ]);
  expect(await rowsOf("SELECT size(parts()) AS n FROM range(2)")).toEqual([{ n: 0 }, { n: 0 }]);
});

test("rows travel in batches, local ones too, and the plan shows no code", async () => {
  await spark.registerFunction("batch_size", { returns: "int", batch: (rows) => new Int32Array(rows).fill(rows) });
  const query = spark.sql("SELECT max(n) AS n FROM (SELECT batch_size() AS n FROM VALUES 1, 2, 3, 4, 5, 6)");
  expect((await query.first()).n).toBeGreaterThan(1);
  expect(await query.explain()).toMatch(/SparkflintFunctions \[batch_size\(\)\]/);
});

test("a decimal argument is a number, unless that would round it", async () => {
  await spark.registerFunction("add", { returns: "double", row: (a, b) => a + b });
  expect(await rowsOf("SELECT add(10.0, CAST(20.5 AS decimal(38, 18))) AS sum")).toEqual([{ sum: 30.5 }]);
  await expectFailure(
    () => rowsOf("SELECT add(1.0, 1234567890123456789.1)"),
    "INVALID_VALUE",
    /"add".*would round.*args/,
  );
});

test("without skipNulls a function sees nulls, and toArray() shows a missing double as NaN", async () => {
  await spark.registerFunction("or_zero", { returns: "int", row: (k) => k ?? 0 });
  await spark.registerFunction("twice", { returns: "double", batch: (x) => x.toArray().map((value) => 2 * value) });
  expect(await rowsOf("SELECT or_zero(k) AS k, twice(double(k)) AS x FROM t WHERE i < 2")).toEqual([
    { k: 0, x: NaN },
    { k: 1, x: 2 },
  ]);
});

test("a batch function's vectors mean the same when they come back", async () => {
  const returning = (name, returns, type, batch) => spark.registerFunction(name, { returns, args: [type], batch });
  await returning("rescaled", "decimal(12,4)", "decimal(10,2)", (x) => x);
  await returning("copied", "timestamp", "timestamp", (x) => x.toArray().slice());
  await returning("doubled", "float", "float", (x) => x.toArray().map((value) => 2 * value));
  const query = spark.sql(`SELECT rescaled(d) AS d, copied(t) <=> t AS same, doubled(d) AS f
                           FROM VALUES (1.25, TIMESTAMP '2024-01-02'), (NULL, NULL) AS v(d, t)`);
  expect(await query.toArray({ onWarning: () => undefined })).toEqual([
    { d: "1.2500", same: true, f: 2.5 },
    { d: null, same: true, f: NaN },
  ]);
});

test("a function's variables start afresh in each query, in a lambda too", async () => {
  let count = 0;
  await spark.registerFunction("next_number", { returns: "int", row: () => ++count });
  for (const call of ["next_number(id)", "transform(array(id), x -> next_number(x))[0]"]) {
    for (let action = 0; action < 3; action++)
      expect(await rowsOf(`SELECT ${call} AS n FROM range(0, 1, 1, 1)`)).toEqual([{ n: 1 }]);
  }
});

test("equal calls are made once, unless an argument is random", async () => {
  await spark.registerFunction("draw", { returns: "double", row: () => Math.random() });
  const [drawn] = await rowsOf("SELECT draw() AS a, draw() AS b, draw(rand()) AS c, draw(rand()) AS d");
  expect([drawn.a === drawn.b, drawn.c === drawn.d]).toEqual([true, false]);
});

test.skipIf(isSpark3)("a query's parameters are copied when it is made", async () => {
  const [list, day] = [[1], new Date(0)];
  const query = spark.sql("SELECT :list AS list, :day AS day", { list, day });
  list.push(2);
  day.setTime(1);
  expect(await query.first()).toEqual({ list: [1], day: 0n });
});

test.each([
  [{ returns: "int", row: () => 1.5 }, "INVALID_VALUE", /"faulty"'s result has the type int, which cannot hold 1\.5/],
  [{ returns: "int", batch: () => [] }, "FUNCTION_FAILED", /"faulty" gave 0 values for a batch of 1 rows/],
  [{ returns: "int", row: (value) => value.a.b }, "FUNCTION_FAILED", /"faulty" threw TypeError/],
  [{ returns: "int", args: [], row: () => 1 }, "INVALID_ARGUMENT", /faulty takes 0 arguments, but got 1/],
  [{ returns: "int" }, "INVALID_ARGUMENT", /either row or batch/],
])("a mistake names the function: %#", async (definition, code, pattern) => {
  const run = async () => (await spark.registerFunction("faulty", definition), rowsOf("SELECT faulty(1)"));
  await expectFailure(run, code, pattern);
});

test("registerModule takes a module's functions, with its npm imports", async () => {
  expect(await spark.registerModule(projectFile("test/fixtures/sql-functions.ts"))).toEqual(["determinant"]);
  expect(await spark.registerModule(projectFile("examples/functions.ts"))).toEqual(["basis_points", "mid"]);
  expect(await rowsOf("SELECT basis_points(3, mid(1, determinant(array(array(2, 1), array(1, 2))))) AS r")).toEqual([
    { r: 5000 },
  ]);
  expect(JSON.stringify(await rowsOf("DESCRIBE FUNCTION mid"))).toContain("mid(double, double) - The middle of a bid");
  await expectFailure(
    () => spark.registerModule(projectFile("test/fixtures/with-imports.ts")),
    "INVALID_ARGUMENT",
    /defineFunction/,
  );
});
