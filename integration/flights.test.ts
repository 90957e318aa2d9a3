import { summarizers as s, windows as w } from "sparkflint";
import { describe, expect, test } from "vitest";
import { sharedFile } from "../test/support/shared.js";
import { fileSession } from "./support/session.js";

const spark = await fileSession();
const data = sharedFile("data");

describe.skipIf(!data)("New York's flights of 2013, with the weather", () => {
  const read = (name, columns) => spark.readCsv(`${data}/${name}`, { timeColumn: "time_hour", columns });
  const flights = read("flights.csv.gz", ["origin", "dep_delay"]);
  const weather = read("weather.csv", ["origin", "temp"]);

  test.each([1, 7, 64])("give the answers of pandas and DuckDB in %d partitions", async (partitions) => {
    const result = flights
      .repartition(partitions)
      .leftJoin(weather, { tolerance: "2h", key: "origin" })
      .summarizeWindows(w.pastAbsoluteTime("3h"), s.mean("dep_delay"), { key: "origin" });
    await result.createTempView("result", { replace: true });
    const totals = spark.sql(`
      SELECT count(*) AS flights, count(temp) AS temps, sum(temp) AS temp, count(dep_delay_mean) AS means,
             sum(dep_delay_mean) AS mean, max(part) + 1 AS partitions
      FROM (SELECT *, spark_partition_id() AS part FROM result)`);
    expect(await totals.explain()).toContain("Sparkflint [repartition, leftJoin, summarizeWindows]");
    expect(await totals.first()).toEqual({
      flights: 336_776n,
      temps: 335_915n,
      temp: expect.closeTo(19_144_306.84, 4),
      means: 336_439n,
      mean: expect.closeTo(3_805_875.591202, 4),
      partitions,
    });
  });
});
