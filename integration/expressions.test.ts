// The engine's evaluator against Spark's own, and where each of the two is used.
import fc from "fast-check";
import { local, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { anyExpression, ROWS, SCHEMA } from "../test/support/expressions.js";
import { holds, PROPERTY_TIMEOUT } from "../test/support/seeded.js";
import { differences, evaluated, INTERPRETING, onSpark } from "./support/evaluators.js";
import { fileSession, scratchFolder, testSession } from "./support/session.js";

const spark = await fileSession();

test("random expressions have Spark's types, values and errors", { timeout: PROPERTY_TIMEOUT }, async () => {
  const interpreting = await testSession(INTERPRETING);
  await interpreting.fromRows(ROWS, { schema: SCHEMA }).createTempView("awkward");
  const batches = fc.noShrink(fc.array(anyExpression, { minLength: 150, maxLength: 150 }));
  const property = fc.asyncProperty(batches, async (texts) => {
    const ours = texts.flatMap(evaluated);
    expect(ours.length).toBeGreaterThan(texts.length / 2);
    const theirs = await onSpark(
      interpreting,
      ours.map(({ text }) => text),
    );
    expect(ours.flatMap((one, at) => differences(one, theirs[at]))).toEqual([]);
  });
  await holds(property, 3);
});

const key = "symbol";
const TRADES = Array.from({ length: 40 }, (_, id) => [id, `s${id % 3}`, 10 + id / 4, id % 5]);
const QUOTES = Array.from({ length: 20 }, (_, id) => [2 * id, `s${id % 3}`, id % 4, 12 + id]);

function joinedIn(session, timeUnit = "s") {
  const trades = session.fromRows(TRADES, { schema: "time long, symbol string, price double, size int", timeUnit });
  const quotes = session.fromRows(QUOTES, { schema: "time long, symbol string, bid double, ask double", timeUnit });
  return trades.asofJoin(quotes, { key, tolerance: "1min" });
}

const averaged = (series, column) => series.summarizeWindows(w.inPast("10s"), s.mean(column), { key });
const plansIn = async (series) => (await series.explain()).match(/Sparkflint \[/g).length;

const chain = (session, spread = "ask - bid") =>
  averaged(joinedIn(session).addColumns({ spread }).filter("spread > :least AND size > 0", { least: 12 }), "spread");

test("a chain of join, expression, filter and window is one plan, with the rows that Spark's evaluator gives", async () => {
  const plain = await testSession({ "spark.flint.shortcuts": false });
  expect([await plansIn(chain(spark)), await plansIn(chain(plain))]).toEqual([1, 3]);
  const expected = await chain(plain).toArray();
  expect(expected.length).toBeGreaterThan(10);
  expect(await chain(spark).toArray()).toEqual(expected);
  expect(await chain(local()).toArray()).toEqual(expected);
});

test("what the evaluator lacks, or would compute otherwise, is left to Spark", async () => {
  for (const text of ["hypot(ask, bid)", "sin(ask)", "array_max(array(ask))", "length(symbol COLLATE UTF8_LCASE)"])
    expect(await plansIn(chain(spark, text)), text).toBe(2);
  const collated = spark.fromDF(spark.sql("SELECT timestamp_seconds(1) AS time, 'a' COLLATE UTF8_LCASE AS name"));
  expect(await collated.addColumns({ same: "name = 'A'" }).first()).toMatchObject({ same: true });
  for (const conf of [{ "spark.sql.ansi.enabled": false }, { "spark.sql.session.timeZone": "Asia/Tokyo" }])
    expect(await plansIn(chain(await testSession(conf)))).toBe(3);
  await expectFailure(() => chain(spark, "ask - bdi").count(), "UNKNOWN_COLUMN", /`bdi`/);
});

test("a filter within a plan still reaches the scan", async () => {
  const path = scratchFolder()("trades");
  await joinedIn(spark).writeParquet(path);
  const trades = spark.readParquet(path).renameColumns({ symbol: "name" }).renameColumns({ name: "symbol" });
  const series = averaged(trades.lag("bid", 1, { key }).filter("Symbol = ? AND bid_lag1 > 0", ["s1"]), "price");
  expect(await plansIn(series)).toBe(1);
  expect(await series.explain()).toMatch(/EqualTo\(symbol,s1\)/);
});

test("a later filter guards a division as it does in Spark, and without one the error is Spark's", async () => {
  const ratios = joinedIn(spark).addColumns({ ratio: "price / bid" });
  const expected = await joinedIn(local()).filter("bid > 0").count();
  expect(await ratios.filter("bid != 0").toArray()).toHaveLength(expected);
  expect(await ratios.filter("bid != 0 AND symbol RLIKE 's'").toArray()).toHaveLength(expected);
  await ratios.createTempView("ratios");
  expect(await spark.sql("SELECT ratio FROM ratios WHERE bid != 0").toArray()).toHaveLength(expected);
  expect(await plansIn(ratios)).toBe(1);
  const error = await expectFailure(() => ratios.toArray(), "SPARK_ERROR", /price \/ bid/);
  expect(error.errorClass).toBe("DIVIDE_BY_ZERO");
});

test("parameters are values on Spark too, and a Date is a time of either type", async () => {
  const hostile = "s1' OR '${x}' = '";
  for (const [timeUnit, from] of [
    ["s", new Date(30_000)],
    ["s", 29_000_001_000n],
    ["ns", new Date(0)],
  ]) {
    const query = (session) =>
      joinedIn(session, timeUnit)
        .addColumns({ tag: `${session === spark ? "reverse(reverse(:tag))" : ":tag"} || symbol` }, { tag: hostile })
        .filter("time >= ? AND symbol IN (?) AND symbol <> ?", [from, ["s0", "s1"], hostile])
        .toArray();
    const rows = await query(spark);
    expect(rows).toHaveLength(timeUnit === "s" ? 7 : 27);
    expect(rows).toEqual(await query(local()));
    expect(rows[0].tag).toBe(`${hostile}s0`);
  }
});

test("setTime takes a column, also in SQL, and a timestamp stays one", async () => {
  const rows = [3, 1, 2].map((later, id) => ({ time: new Date(id), id, later: new Date(later) }));
  const series = spark.fromRows(rows);
  await series.createTempView("moved");
  for (const moved of [series.setTime("later"), spark.sql("SELECT * FROM flint_set_time(TABLE(moved), 'later')")]) {
    expect((await moved.schema())[0].type).toBe("timestamp");
    expect((await moved.toArray()).map(({ id }) => id)).toEqual([1, 2, 0]);
  }
});
