// Delta, Iceberg and JDBC, on a driver of their own, as their extensions load only when it starts.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { connect, summarizers } from "sparkflint";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findSpark } from "../src/client/launch/find-spark.js";
import { expectFailure } from "../test/support/assertions.js";
import { fileSession } from "./support/session.js";
import { eventually } from "./support/system.js";
import { jarsOf } from "./support/test-jars.js";

const { version } = await findSpark(undefined);

describe.runIf(version.startsWith("4.0."))("on Spark 4.0, for which these jars are built", async () => {
  const folder = mkdtempSync(join(tmpdir(), "flint-formats-"));
  let spark;
  const run = (text) => spark.sql(text).count();
  /** Ten days of ten rows. */
  const ROWS = "SELECT timestamp_seconds(8640 * id) AS time, id, int(id DIV 10) AS day FROM range(0, 100, 1, 1)";
  const LAST_DAY = { begin: "1970-01-10" };
  const H2 = { url: "jdbc:h2:mem:ticks;DB_CLOSE_DELAY=-1", driver: "org.h2.Driver" };

  beforeAll(async () => {
    const jars = await jarsOf([
      "io.delta:delta-spark_2.13:4.0.0",
      "io.delta:delta-storage:4.0.0",
      "org.apache.iceberg:iceberg-spark-runtime-4.0_2.13:1.10.0",
      "com.h2database:h2:2.3.232",
    ]);
    const conf = {
      "spark.driver.extraClassPath": jars.join(delimiter),
      "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension,sparkflint.FlintExtensions",
      "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
      "spark.databricks.delta.snapshotPartitions": 1,
      "spark.sql.catalog.lake": "org.apache.iceberg.spark.SparkCatalog",
      "spark.sql.catalog.lake.type": "hadoop",
      "spark.sql.catalog.lake.warehouse": join(folder, "lake"),
      "spark.sql.shuffle.partitions": 1,
    };
    spark = await connect({ master: "local[2]", conf });
  });
  afterAll(async () => {
    await spark?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  /** The rows of the series, and the most that a scan of its query read, by Spark's UI. */
  async function rowsAndScanned(series) {
    const get = async (path) => (await fetch(`${spark.driver.uiUrl}/api/v1/applications${path}`)).json();
    const queries = async () => get(`/${(await get(""))[0].id}/sql?length=1000`);
    const before = (await queries()).length;
    const rows = (await series.toArray()).length;
    const scanned = async () =>
      (await queries())
        .slice(before)
        .filter(({ nodes }) => nodes.some(({ nodeName }) => nodeName === "Sparkflint"))
        .flatMap(({ nodes }) => nodes.filter(({ nodeName }) => nodeName.includes("Scan")))
        .flatMap(({ metrics }) => metrics.filter(({ name }) => name === "number of output rows"))
        .map(({ value }) => Number(value));
    await eventually(async () => (await scanned()).length > 0);
    return [rows, Math.max(...(await scanned()))];
  }

  test("begin reaches the scan of Iceberg, which may be overwritten from itself", async () => {
    await run(`CREATE TABLE lake.n.t USING iceberg PARTITIONED BY (day) AS ${ROWS}`);
    expect(await rowsAndScanned(spark.fromDF(spark.table("lake.n.t"), LAST_DAY))).toEqual([10, 10]);
    // A date is a day wider at each end, as its zone is not known to the scan.
    await run(
      `CREATE TABLE lake.n.dates USING iceberg PARTITIONED BY (time) AS SELECT date(time) AS time FROM (${ROWS})`,
    );
    const inTokyo = spark.fromDF(spark.table("lake.n.dates"), { ...LAST_DAY, timeZone: "Asia/Tokyo" });
    expect(await rowsAndScanned(inTokyo)).toEqual([10, 30]);

    await spark
      .fromDF(spark.table("lake.n.t"), LAST_DAY)
      .saveAsTable("lake.n.t", { format: "iceberg", mode: "overwrite" });
    expect(await spark.table("lake.n.t").count()).toBe(10);
  });

  test("with the extension, a filter above nested calls reaches the scan of Iceberg", async () => {
    await run(`CREATE TABLE lake.n.days USING iceberg PARTITIONED BY (day) AS ${ROWS}`);
    const inner = "flint_summarize_windows(TABLE(lake.n.days), 'sum(id)', past => '1h', key => 'day')";
    const outer = `SELECT * FROM flint_summarize_windows(TABLE(SELECT * FROM ${inner}), 'max(id_sum)', past => '1h', key => 'day')`;
    expect(await rowsAndScanned(spark.sql(`${outer} WHERE day = 3`))).toEqual([10, 10]);
    expect(await rowsAndScanned(spark.sql(`${outer} WHERE time >= '1970-01-10'`))).toEqual([10, 10]);
    expect((await spark.sql(outer).explain()).match(/Sparkflint/g)).toHaveLength(1);
  });

  test("begin reaches the files of Delta, which may be overwritten from itself, or in part", async () => {
    const path = join(folder, "delta");
    await spark.sql(ROWS).write("delta", { path, partitionBy: "day" });
    // With the first day's file gone, only a scan that skips it can succeed.
    const firstDay = join(path, "day=0");
    for (const name of readdirSync(firstDay)) rmSync(join(firstDay, name));
    expect(await spark.read("delta", { path, ...LAST_DAY }).count()).toBe(10);

    const rest = spark.read("delta", { path, begin: "1970-01-08" });
    await rest.write("delta", { path, mode: "overwrite" });
    const part = (options) => rest.filter("id = 95").write("delta", { path, mode: "overwrite", ...options });
    await expectFailure(() => part({ replaceWere: "day = 9" }), "INVALID_ARGUMENT", /whole table.*replaceWhere/);
    await part({ replaceWhere: "day = 9" });
    expect(await spark.read("delta", { path }).count()).toBe(21);
  });

  test.each([
    ["plain", "", undefined],
    ["zoneless", "TBLPROPERTIES ('delta.feature.timestampNtz' = 'supported')", undefined],
    ["vectors", "TBLPROPERTIES ('delta.enableDeletionVectors' = true)", "deletionVectors"],
    ["mapped", "TBLPROPERTIES ('delta.columnMapping.mode' = 'name')", "columnMapping"],
  ])("the bridge reads a Delta table's snapshot only where that is safe: %s", async (name, properties, feature) => {
    const table = `delta.\`${join(folder, name)}\``;
    await run(`CREATE TABLE ${table} USING delta PARTITIONED BY (day) ${properties} AS ${ROWS}`);
    await run(`DELETE FROM ${table} WHERE id = 93`);
    const series = spark.fromDF(spark.sql(`SELECT * FROM ${table} WHERE day > 7 AND id % 5 = 3`));
    expect((await series.toArray()).map(({ id, day }) => `${day}: ${id}`)).toEqual(["8: 83", "8: 88", "9: 98"]);
    expect(/is shuffled \(.*?(\w+)\)/.exec(await series.explain())?.[1]).toBe(feature);
  });

  test("begin reaches a database, whose table an overwrite never drops while it is read", async () => {
    const table = { ...H2, dbtable: "ticks" };
    await spark.sql(ROWS).write("jdbc", table);
    expect(await rowsAndScanned(spark.read("jdbc", { ...table, ...LAST_DAY }))).toEqual([10, 10]);
    for (const source of [table, { ...H2, query: "SELECT * FROM TICKS" }]) {
      const overwrite = () => spark.read("jdbc", source).write("jdbc", { ...table, mode: "overwrite" });
      await expectFailure(overwrite, "INVALID_ARGUMENT", /would drop the table that the query reads/);
    }
    const url = `${H2.url};INIT=CREATE SYNONYM IF NOT EXISTS seen FOR ticks`;
    await spark
      .read("jdbc", { ...H2, url, dbtable: "seen", ...LAST_DAY })
      .write("jdbc", { ...table, mode: "overwrite" });
    expect(await spark.read("jdbc", table).count()).toBe(10);
  });

  test("with the extension, a permanent view may call a table function", async () => {
    await run("CREATE VIEW hours AS SELECT * FROM flint_clock('1h', '2024-01-01', '2024-01-02')");
    expect(await spark.table("hours").count()).toBe(25);
  });

  const survivor = await fileSession();

  test("a stream goes from one Delta table to another", async () => {
    const [path, checkpoint] = [join(folder, "ticks"), join(folder, "checkpoint")];
    await spark.sql(ROWS).write("delta", { path });
    const daily = spark.readStream("delta", { path, lateness: "1h" }).resample("1day", summarizers.sum("id"));
    const options = { table: "daily", checkpoint, trigger: "availableNow", buckets: 1 };
    await run(`CREATE TABLE daily (time timestamp, id_sum double) USING delta LOCATION '${join(folder, "daily")}'`);
    await (await daily.writeStream("delta", options)).done();
    // The last day is still open.
    const sums = Array.from({ length: 9 }, (_, day) => 100 * day + 45);
    expect((await spark.fromDF(spark.table("daily")).toArray()).map(({ id_sum }) => id_sum)).toEqual(sums);
  });

  test("what a killed driver had written of an append joins no later one", async () => {
    const path = join(folder, "killed");
    const rows = (millis) =>
      `SELECT timestamp_seconds(id) AS time, reflect('java.lang.Thread', 'sleep', ${millis}L * (id DIV 99)) AS pause
       FROM range(0, 100, 1, 2)`;
    await spark.sql(rows(0)).writeParquet(path);
    const dying = expectFailure(() => spark.sql(rows(200_000)).writeParquet(path, { mode: "append" }), "DRIVER_FAILED");
    await eventually(() => readdirSync(path, { recursive: true }).some((name) => /task_[^/]*\/part-/.test(name)));
    process.kill(spark.driver.pid, "SIGKILL");
    await dying;
    await survivor.sql(rows(0)).writeParquet(path, { mode: "append" });
    expect(await survivor.readParquet(path).count()).toBe(200);
    expect(readdirSync(path).filter((name) => name.startsWith(".sparkflint"))).toEqual([]);
  });
});
