import { summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { expectClose, expectFailure } from "../test/support/assertions.js";
import { fileSession, scratchFolder, server, testSession } from "./support/session.js";
import { eventually } from "./support/system.js";

const spark = await fileSession();
const ticks = spark.fromDF(
  spark.sql("SELECT timestamp_seconds(id * 37 % 100) AS time, id % 3 AS k, id * 37 % 100 AS v FROM range(100)"),
);
const values = async (series, name = "v") => (await series.toArray()).map((row) => Number(row[name]));

async function fromUi(path) {
  const get = async (route) => (await fetch(`${server.uiUrl}/api/v1/applications${route}`)).json();
  return get(`/${(await get(""))[0].id}/${path}`);
}

test("parameters stay values", async () => {
  const text = "'; DROP TABLE x; -- ${spark.app.name} :n";
  const params = { text, n: 2, x: 0.5, big: 2n ** 60n, at: new Date(5), none: null, list: ["a", "b"] };
  const named = spark.sql(`SELECT ${Object.keys(params).map((name) => `:${name} AS ${name}`)}`, params);
  expect(await named.toArray()).toEqual([{ ...params, at: 5_000_000n }]);
  expect(await spark.sql("SELECT ? + id AS n FROM range(9) LIMIT ?", [1, 2]).toArray()).toEqual([{ n: 1n }, { n: 2n }]);
});

test("names stay text", async () => {
  const name = "a.`b` ${spark.app.name}'";
  const series = spark.fromRows([{ time: new Date(0), [name]: 1 }]).summarizeWindows(w.inPast("1s"), s.sum(name));
  expect(await series.toArray()).toEqual([{ time: 0n, [name]: 1, [`${name}_sum`]: 1 }]);
});

test("a statement runs once, however many actions follow", async () => {
  await spark.sql("CREATE TABLE once (n int) USING parquet").count();
  const insert = spark.sql("INSERT INTO once VALUES (1)");
  await Promise.all([insert.count(), insert.schema(), insert.toArray()]);
  expect(await spark.table("once").count()).toBe(1);
  await spark.sql("DROP TABLE once").count();
});

test("Spark's errors keep their class and state, and lose their plan and stack", async () => {
  const unknown = await expectFailure(() => ticks.filter("w > 1").count(), "UNKNOWN_COLUMN", /`w`/);
  expect(unknown).toMatchObject({ errorClass: "UNRESOLVED_COLUMN.WITH_SUGGESTION", sqlState: "42703" });
  expect(unknown.message).not.toMatch(/Project|Filter/);
  const failed = await expectFailure(
    () => spark.sql("SELECT 1 / id FROM range(2)").toArray(),
    "SPARK_ERROR",
    /Division by zero/,
  );
  expect(failed.errorClass).toBe("DIVIDE_BY_ZERO");
  await expectFailure(() => spark.sql("SELECT 1 AS a, 2 AS a").toArray(), "NAME_CLASH", /AS/);
});

test("filter works on a source, on its time, and between operators", async () => {
  expect(await values(ticks.filter("v < 9").filter("v % 2 = 1"))).toEqual([1, 3, 5, 7]);
  expect(await values(ticks.filter("time >= TIMESTAMP '1970-01-01 00:01:38'"))).toEqual([98, 99]);
  const chain = ticks.repartition(5).summarizeWindows(w.inPast("1s"), s.sum("v")).filter("v_sum % 40 = 1");
  expect(await values(chain.summarizeWindows(w.inPast("1min"), s.sum("v").prefix("kept")), "kept_v_sum")).toEqual([
    1, 22, 63, 124, 204,
  ]);
  expect(await chain.first()).toMatchObject({ v: 1n });
});

test("a filter with a subquery leaves the rows in time order", async () => {
  const session = await testSession({ "spark.sql.autoBroadcastJoinThreshold": -1 });
  const series = session.fromDF(session.sql("SELECT timestamp_seconds(-id) AS time, id AS v FROM range(9)"));
  expect(await values(series.filter("v IN (SELECT 2 * id FROM range(9))"))).toEqual([8, 6, 4, 2, 0]);
});

test("a series' view can be joined with itself in SQL", async () => {
  await ticks.createTempView("ticks");
  await expectFailure(() => ticks.createTempView("ticks"), "ALREADY_EXISTS", /replace: true/);
  expect(await spark.sql("SELECT sum(a.v - b.v) AS gap FROM ticks a JOIN ticks b ON a.v = b.v + 1").first()).toEqual({
    gap: 99n,
  });
});

test("windows and joins over many small ranges agree with Spark SQL", async () => {
  const session = await testSession({ "spark.flint.rangeSize": "128k" });
  const path = scratchFolder()("ticks");
  await session
    .sql("SELECT id * 7919 % 50021 AS time, string(id % 13) AS k, sin(id) AS x FROM range(0, 50021, 1, 3)")
    .writeParquet(path);
  const series = session.readParquet(path, { timeUnit: "ns" });
  await series.createTempView("ticks");
  const ours = series
    .summarizeWindows(w.inPast("20us"), [s.count(), s.stddev("x")], { key: "k" })
    .asofJoin(series, { key: "k", strict: true, rightAlias: "last" })
    .filter("time % 97 = 0");
  const theirs = session.sql(`
    SELECT a.time, a.k, a.x, count(*) AS count, stddev(b.x) AS x_stddev, max_by(b.x, nullif(b.time, a.time)) AS last_x
    FROM ticks a JOIN ticks b ON a.k = b.k AND b.time BETWEEN a.time - 20000 AND a.time
    WHERE a.time % 97 = 0 GROUP BY ALL ORDER BY time`);
  expectClose(await ours.toArray(), await theirs.toArray());
});

test("an input that is not repeatable is evaluated once, and its copy is dropped afterwards", async () => {
  const random = spark.fromDF(
    spark.sql(
      "SELECT timestamp_micros(cast(double(reflect('java.lang.Math', 'random')) * 1e15 AS long)) AS time FROM range(500)",
    ),
  );
  expect(await random.repartition(4).count()).toBe(500);
  await eventually(async () => (await fromUi("storage/rdd")).length === 0);
});

test("a cached series is computed once, for whatever is built on it, until it is released", async () => {
  const random = spark.fromDF(
    spark.sql("SELECT timestamp_seconds(id) AS time, reflect('java.util.UUID', 'randomUUID') AS v FROM range(5)"),
  );
  const first = await random.cache().toArray();
  const built = random.keepColumns("v");
  expect(await built.toArray()).toEqual(first);
  expect(await built.toArray()).toEqual(first);
  expect(await built.explain()).toContain("InMemoryRelation");
  await random.unpersist();
  expect(await built.toArray()).not.toEqual(first);
});

test("the Spark UI shows the node with its rows, bytes and worker time", async () => {
  await ticks.renameColumns({ v: "shown_in_ui" }).write("noop", { mode: "append" });
  const node = await eventually(async () => {
    const execution = (await fromUi("sql?length=100000")).findLast(({ planDescription }) =>
      planDescription.includes("shown_in_ui"),
    );
    return (
      execution?.status === "COMPLETED" &&
      execution.nodes.find(({ nodeName, metrics }) => nodeName === "Sparkflint" && metrics.length > 5)
    );
  });
  expect(Object.fromEntries(node.metrics.map(({ name, value }) => [name, value]))).toMatchObject({
    "number of input rows": "100",
    "number of output rows": "100",
    "data sent to workers": expect.stringMatching(/[1-9][\d.]* KiB/),
    "worker time": expect.stringMatching(/[1-9]\d* ms|\d s/),
  });
});

test("aborting an action cancels its job", async () => {
  const controller = new AbortController();
  const endless = spark.fromDF(
    spark.sql("SELECT timestamp_seconds(id) AS time FROM range(1000000000000) WHERE hash(id) = 1 AND hash(id, 1) = 1"),
  );
  const outcome = endless.count({ signal: controller.signal }).catch((error) => error);
  await eventually(async () => (await fromUi("jobs?status=running")).length > 0);
  controller.abort(new Error("enough"));
  expect((await outcome).message).toBe("enough");
  await eventually(async () => (await fromUi("executors"))[0].activeTasks === 0);
});
