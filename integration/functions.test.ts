import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { fromModule, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { addEverything, EXPECTED } from "../test/fixtures/closures.js";
import { expectFailure } from "../test/support/assertions.js";
import { column, seriesOf, testFunctionBoundary } from "../test/support/function-boundary.js";
import { checkModel, MODELS } from "../test/support/models.js";
import { fileSession, server, testSession } from "./support/session.js";
import { eventually } from "./support/system.js";

const spark = await fileSession();
const series = spark.fromRows([2, 3, 4].map((v) => ({ time: new Date(v), k: v % 2, v }))).repartition(3);

testFunctionBoundary(spark);

test("closures travel from the test runner", async () => {
  expect(await addEverything(series, 10).first()).toMatchObject(EXPECTED);
});

test.each([
  ["node", []],
  ["tsx", ["--import", "tsx"]],
])("closures travel from %s, and an error comes back with the line that threw it", async (_, flags) => {
  const script = fileURLToPath(new URL("support/function-script.js", import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, script], {
    env: { ...process.env, SPARK_REMOTE: server.url },
  });
  const source = readFileSync(new URL("../test/fixtures/closures.js", import.meta.url), "utf8");
  const line = source.split("\n").findIndex((text) => text.includes("throw new")) + 1;
  const failure = expect.stringMatching(new RegExp(`no such price: 2\\n +at checkPrice .*closures\\.js:${line}:`));
  expect(JSON.parse(stdout)).toEqual({ ...EXPECTED, failure });
});

test("a module runs in the workers with its npm imports", async () => {
  const { area } = fromModule(new URL("../test/fixtures/with-imports.ts", import.meta.url));
  expect(await column(series.addColumns({ area: ["double", area] }), "area")).toEqual([3, 8, 15]);
});

test("what a function prints lands in the log, not in the stream", async () => {
  const noisy = series.keepRows((row) => {
    console.log(`looking at ${row.v}`);
    return process.stdout.write("and again\n") || true;
  });
  expect(await column(noisy, "v")).toEqual([2, 3, 4]);
  await eventually(() => readFileSync(server.logFile, "utf8").includes("looking at 4"));
});

test("calls that together outlast the worker's timeout keep it alive; one that does so alone does not", async () => {
  const impatient = await testSession({ "spark.flint.worker.timeout": "3s" });
  const sleeping = (rows, millis) =>
    seriesOf(impatient, "int", Array(rows).fill(millis))
      .repartition(1)
      .addColumns({ outcome: ["string", ({ x }) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, x)] });
  expect(await column(sleeping(45, 100), "outcome")).toEqual(Array(45).fill("timed-out"));
  await expectFailure(() => sleeping(1, 60_000).toArray(), "WORKER_FAILED", /spark\.flint\.worker\.timeout/);
});

test("a function in a view starts afresh in each query, also under a table function", async () => {
  let count = 0;
  await seriesOf(spark, "int", [0, 0])
    .repartition(1)
    .addColumns({ n: ["int", () => ++count] })
    .createTempView("numbered");
  const query = spark.sql("SELECT n_max FROM flint_summarize(TABLE(numbered), 'max(n)')");
  for (let action = 0; action < 3; action++) expect(await column(query, "n_max")).toEqual([2]);
});

test("SQL text and functions in one addColumns both see the original row", async () => {
  const added = series.addColumns({
    v: "v * 10",
    next: ["double", (row) => row.v + Object.keys(row).length],
    tag: "concat('#', v)",
  });
  expect(Object.entries(await added.first()).slice(1)).toEqual([
    ["k", 0],
    ["v", 20],
    ["next", 5],
    ["tag", "#2.0"],
  ]);
});

test("mapSeries, mapBatches and setTime cut the series anew", async () => {
  const mapped = series
    .mapSeries((table) => ({ size: Array(table.numRows).fill(table.numRows) }), { key: "k", schema: "size int" })
    .mapBatches((batch) => batch, { schema: "time timestamp, size int" })
    .setTime((row) => -row.time);
  expect(await mapped.toArray()).toEqual(
    [
      [4, 2],
      [3, 1],
      [2, 2],
    ].map(([millis, size]) => ({ time: BigInt(-millis * 1e6), size })),
  );
});

test("a user's states and nested results cross between workers", async () => {
  const sum = s.defineSummarizer({
    columns: "v",
    returns: { sum: "double" },
    init: () => 0,
    add: (a, v) => a + v,
    merge: (a, b) => a + b,
    result: (a) => a,
  });
  const rows = await series
    .addSummaryColumns(
      s.stack(
        sum,
        sum.where((row) => row.k === 1),
      ),
    )
    .addWindows(w.pastRows(2))
    .toArray();
  expect(rows[2].stack).toEqual([{ sum: 9 }, { sum: 3 }]);
  expect(rows[2].window_past_rows_2.map(({ time, v }) => [time, v])).toEqual([
    [3_000_000n, 3],
    [4_000_000n, 4],
  ]);
});

test("a clock is made in the workers, in several ranges, with no input at all", async () => {
  const clock = spark.clock({ frequency: "1s", begin: "2024-01-01", end: "2024-03-01", endInclusive: false });
  await clock.createTempView("ticks");
  const totals = await spark
    .sql("SELECT count(*) AS ticks, max(part) > 0 AS divided FROM (SELECT spark_partition_id() AS part FROM ticks)")
    .first();
  expect(totals).toEqual({ ticks: 60n * 86_400n, divided: true });
});

test.each([MODELS[3], MODELS[4]])("the stand-alone regression fits a plain table: $name", (model) =>
  checkModel(spark, model, async (points) => {
    await points.createTempView("points", { replace: true });
    return spark.sql("SELECT /*+ REPARTITION(3) */ * EXCEPT (time) FROM points");
  }),
);
