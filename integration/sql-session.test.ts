// How a table function's call meets the session: its zone, its expressions, and its rule for names.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { fileSession, server, testSession } from "./support/session.js";

const spark = await fileSession();
const NEW_YORK = { "spark.sql.session.timeZone": "America/New_York" };
const one = async (session, text, options) => Object.values(await session.sql(text).first(options))[0];
const through = (time, more = "") => `flint_lag(TABLE(SELECT ${time} AS time, 1 AS v), 'v', 1${more})`;
const shown = (session, call, options) => one(session, `SELECT typeof(time) || ' ' || time FROM ${call}`, options);

describe("in a session whose zone is not UTC", () => {
  test("a date or a wall clock comes out as it went in", async () => {
    const session = await testSession(NEW_YORK);
    expect(await shown(session, through("DATE'2024-01-03'"))).toBe("timestamp_ntz 2024-01-03 00:00:00");
    // New York's clocks skip this time.
    const skipped = through("TIMESTAMP_NTZ'2024-03-10 02:30:00'");
    const nested = `flint_resample(TABLE(SELECT * FROM ${skipped}), '1h', 'count()')`;
    expect(await shown(session, nested)).toBe("timestamp_ntz 2024-03-10 02:00:00");
    expect(await shown(spark, through("DATE'2024-01-03'"))).toBe("timestamp 2024-01-03 00:00:00");
  });

  test("a bound of any type keeps the rows that it keeps in a WHERE", async () => {
    const session = await testSession(NEW_YORK);
    for (const type of ["TIMESTAMP", "TIMESTAMP_NTZ"]) {
      const hours = `SELECT ${type}'2024-01-02 00:00:00' + make_dt_interval(0, int(id)) AS time, 1 AS v FROM range(72)`;
      for (const [begin, end] of [
        ["DATE'2024-01-03'", "TIMESTAMP'2024-01-04 09:30:00'"],
        ["TIMESTAMP'2024-01-02 09:30:00'", "TIMESTAMP_NTZ'2024-01-03 22:00:00'"],
      ]) {
        const extent = "SELECT string(min(time)) || string(max(time)) FROM";
        expect(
          await one(session, `${extent} flint_lag(TABLE(${hours}), 'v', 1, begin => ${begin}, end => ${end})`),
        ).toBe(await one(session, `${extent} (${hours}) WHERE time >= ${begin} AND time < ${end}`));
      }
    }
    const clock = "flint_clock('1d', DATE'2024-01-03', DATE'2024-01-04')";
    expect(await shown(session, clock)).toBe("timestamp 2024-01-03 00:00:00");
  });

  test("dates beside instants are read in UTC, with a warning that time_zone ends", async () => {
    const session = await testSession(NEW_YORK);
    const warnings = [];
    const onWarning = (warning) => warnings.push(warning);
    const tables = "TABLE(SELECT DATE'2024-01-03' AS time), TABLE(SELECT TIMESTAMP'2024-01-01' AS time)";
    expect(await shown(session, `flint_asof_join(${tables})`, { onWarning })).toBe("timestamp 2024-01-02 19:00:00");
    const named = `flint_asof_join(${tables}, time_zone => 'America/New_York')`;
    expect(await shown(session, named, { onWarning })).toBe("timestamp 2024-01-03 00:00:00");
    expect(warnings).toEqual([{ code: "SUSPECT_TIME", message: expect.stringContaining("time_zone") }]);
    if (server.logFile) expect(readFileSync(server.logFile, "utf8")).toContain(`SUSPECT_TIME] ${warnings[0].message}`);
  });

  test("spark.flint.timeZone is the zone of each call that names none", async () => {
    const day = (more = "") =>
      `flint_resample(TABLE(SELECT TIMESTAMP'2024-01-03 22:00:00' AS time), '1d', 'count()'${more})`;
    const session = await testSession({ ...NEW_YORK, "spark.flint.timeZone": "session" });
    expect(await shown(session, day())).toBe("timestamp 2024-01-03 00:00:00");
    expect(await shown(session, day(", time_zone => 'UTC'"))).toBe("timestamp 2024-01-03 19:00:00");
    await session.sql("SET spark.flint.timeZone=Asia/Tokyo").count();
    expect(await shown(session, through("DATE'2024-01-03'"))).toBe("timestamp 2024-01-02 10:00:00");
    await session.sql("SET spark.flint.timeZone=Tokio").count();
    await expectFailure(() => shown(session, day()), "INVALID_ARGUMENT", /spark\.flint\.timeZone is "Tokio"/);
  });
});

test("any constant expression is an argument", async () => {
  await spark.sql("DECLARE VARIABLE since TIMESTAMP").count();
  await spark.sql("SET VAR since = (SELECT timestamp_seconds(max(id)) FROM range(9))").count();
  for (const bound of [
    "current_date() - 7",
    "current_timestamp() - INTERVAL 7 DAYS",
    "to_timestamp('2024-01-03')",
    "to_date('03.01.2024', 'dd.MM.yyyy')",
    "since",
  ]) {
    const times = `explode(array(TIMESTAMP'1900-01-01', TIMESTAMP'2200-01-01'))`;
    expect(await spark.sql(`SELECT * FROM ${through(times, `, begin => ${bound}`)}`).count(), bound).toBe(1);
  }
  const keys = through("current_date()", ", key => transform(array(' v'), name -> trim(name))");
  expect(await spark.sql(`SELECT * FROM ${keys}`).count()).toBe(1);
  const refused = (more) => () => spark.sql(`SELECT * FROM ${through("now()", more)}`).count();
  await expectFailure(refused(", begin => timestamp_seconds(rand())"), "INVALID_ARGUMENT", /another value/);
  await expectFailure(refused(", begin => (SELECT now())"), "INVALID_ARGUMENT", /SET VAR/);
});

describe("names", () => {
  const left = "TABLE(SELECT timestamp_seconds(2) AS TIME, 'A' AS SYMBOL, 3 AS PRICE)";
  const right = "TABLE(SELECT timestamp_seconds(1) AS Time, 'A' AS Symbol, 5 AS Price)";

  test("have no case, and the table's spelling stays", async () => {
    const rowOf = (call) => spark.sql(`SELECT * EXCEPT (time) FROM ${call}`).first();
    expect(await rowOf(`flint_summarize(${left}, 'compose(sum(price)), count(TIME)', key => 'symbol')`)).toEqual({
      SYMBOL: "A",
      PRICE_sum: 3,
      count: 1n,
    });
    expect(await rowOf(`flint_window_join(${left}, ${right}, 'max(PRICE)', past => '5s', key => 'symbol')`)).toEqual({
      SYMBOL: "A",
      PRICE: 3,
      Price_max: 5,
    });
    expect(await rowOf(`flint_merge(${left}, ${right})`)).toEqual({ SYMBOL: "A", PRICE: 5 });
    expect(await rowOf(`flint_rename_columns(${left}, map('price', 'p'))`)).toEqual({ SYMBOL: "A", p: 3 });
  });

  test("that differ only in case both come out, with a warning, and an exact one wins", async () => {
    const warnings = [];
    const onWarning = (warning) => warnings.push(warning);
    const join = (more = "") => `SELECT * FROM flint_asof_join(${left}, ${right}, key => 'symbol'${more})`;
    expect(await spark.sql(join()).first({ onWarning })).toMatchObject({ PRICE: 3, Price: 5 });
    expect(await one(spark, `SELECT price FROM (${join(", right_alias => 'q'")})`, { onWarning })).toBe(3);
    expect(warnings).toEqual([
      { code: "AMBIGUOUS_NAME", message: expect.stringMatching(/"PRICE", "Price".*right_alias/) },
    ]);
    expect(
      await one(spark, `SELECT Price_sum FROM flint_summarize(TABLE(${join()}), 'sum(Price)')`, { onWarning }),
    ).toBe(5);
  });

  test("are exact with spark.sql.caseSensitive", async () => {
    const session = await testSession({ "spark.sql.caseSensitive": "true" });
    const summary = () => session.sql(`SELECT * FROM flint_summarize(${left}, 'count()')`).count();
    await expectFailure(summary, "UNKNOWN_COLUMN", /Did you mean "TIME"/);
  });
});
