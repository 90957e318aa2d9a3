// The table functions of zones and grids, against plain Spark SQL and against the same calls in TypeScript.
import { connect, summarizers as s } from "sparkflint";
import { expect, test } from "vitest";
import { expectClose } from "../test/support/assertions.js";
import { fileSession, scratchFolder, server, testSession } from "./support/session.js";

const spark = await fileSession();
const timeZone = "America/New_York";

/** Every 37 minutes for a week, across the end of summer time. */
const readings = (type = "TIMESTAMP") => `
  SELECT ${type}'2024-10-31 00:00:00' + make_dt_interval(0, 0, int(id * 37)) AS time, string(id % 3) AS k,
         if(id % 5 = 2, null, double(id * id % 17)) AS x
  FROM range(0, 270, 1, 3)`;
const rowsOf = (session, text: string) => session.sql(text).toArray();

test("local hours, days and parts are those of Spark's own functions", async () => {
  const session = await testSession({ "spark.sql.session.timeZone": timeZone, "spark.flint.timeZone": "session" });
  const days = "weekdays => '1,5,7', holidays => array(DATE'2024-11-04')";
  const hours = `flint_between_times(TABLE(${readings()}), '22:00', '03:30', ${days})`;
  const ours = await rowsOf(
    session,
    `SELECT * FROM flint_add_time_parts(TABLE(SELECT * FROM ${hours}), 'weekday, hour')`,
  );
  expect(ours.length).toBeGreaterThan(10);
  expect(ours).toEqual(
    await rowsOf(
      session,
      `SELECT *, weekday(time) + 1 AS weekday, hour(time) AS hour FROM (${readings()})
       WHERE date_format(time, 'HH:mm') NOT BETWEEN '03:30' AND '21:59' AND weekday(time) + 1 IN (1, 5, 7)
         AND date(time) != DATE'2024-11-04' ORDER BY time`,
    ),
  );
  expect(await rowsOf(session, "SELECT * FROM flint_calendar(DATE'2024-11-02', DATE'2024-11-04', '16:00')")).toEqual(
    await rowsOf(session, "VALUES (TIMESTAMP'2024-11-02 16:00'), (TIMESTAMP'2024-11-03 16:00') AS ticks(time)"),
  );
});

test.each(["TIMESTAMP", "TIMESTAMP_NTZ"])("flint_between keeps the rows of a %s that a WHERE keeps", async (type) => {
  const session = await testSession({ "spark.sql.session.timeZone": timeZone });
  const [begin, end] = ["DATE'2024-11-02'", "TIMESTAMP'2024-11-04 09:30:00'"];
  const summary = "SELECT count(*) AS n, string(min(time)) AS first, string(max(time)) AS last FROM";
  expect(await rowsOf(session, `${summary} flint_between(TABLE(${readings(type)}), ${begin}, ${end})`)).toEqual(
    await rowsOf(session, `${summary} (${readings(type)}) WHERE time >= ${begin} AND time < ${end}`),
  );
});

test("grids in SQL equal those of TypeScript in several ranges of Parquet", async () => {
  const path = scratchFolder()("readings");
  await spark.sql(readings()).writeParquet(path);
  const series = spark.readParquet(path).repartition(4).between("2024-11-01", null);
  const table = `TABLE(SELECT * FROM flint_between(TABLE(${readings()}), '2024-11-01', NULL))`;
  const [inSql, options] = [`key => 'k', time_zone => '${timeZone}'`, { key: "k", timeZone }];
  for (const [call, expected] of [
    [
      `flint_regrid(${table}, '6h', 'x', 'linear', ${inSql})`,
      series.regrid("6h", "x", { method: "linear", ...options }),
    ],
    [
      `flint_integrate(${table}, '1w', 'x', week_start => 7, ${inSql})`,
      series.integrate("1w", "x", { weekStart: 7, ...options }),
    ],
    [
      `flint_resample(${table}, '1h', 'count()', gaps => 'all', offset => '30min', closed => 'right', ${inSql})`,
      series.resample("1h", s.count(), { gaps: "all", offset: "30min", closed: "right", ...options }),
    ],
    [`flint_fill(${table}, 'x', 'spline', key => 'k')`, series.fill("x", { method: "spline", key: "k" })],
  ]) {
    const rows = await expected.toArray();
    expect(rows.length, call).toBeGreaterThan(5);
    expectClose(await rowsOf(spark, `SELECT * FROM ${call}`), rows, 1e-9, call);
  }
});

test.each([
  ["UTC", 14, ["IGNORED_OPTION"]],
  [timeZone, 9, []],
])("where Spark's zone is %s, SQL text reads the hour as %i, and warns of %j", async (zone, hour, codes) => {
  const heard = [];
  const conf = { "spark.sql.session.timeZone": zone };
  await using session = await connect(server.url, { timeZone, conf, onWarning: ({ code }) => heard.push(code) });
  const hours = session.fromRows([{ time: "2024-01-02 09:30" }]).addColumns({ hour: "hour(time)" });
  expect([(await hours.first()).hour, heard]).toEqual([hour, codes]);
});
