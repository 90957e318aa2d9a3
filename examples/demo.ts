// Do delays feed on themselves? Three million US flights of 2001, from the Bureau of Transportation Statistics by way
// of the vega-datasets package.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { connect, summarizers as s, windows as w } from "sparkflint";

interface Flight {
  origin: string;
  destination: string;
  /** Minutes. */
  delay: bigint;
}

const datasets = dirname(createRequire(import.meta.url).resolve("vega-datasets"));

console.log("Starting Spark…");
await using spark = await connect();
const flights = spark.readParquet<Flight>(join(datasets, "../data/flights-3m.parquet"), { timeColumn: "date" });

// At each flight, the state of its airport: the mean delay over the past two hours.
const airports = flights
  .summarizeWindows(w.pastAbsoluteTime("2h"), [s.count(), s.mean("delay")], { key: "origin" })
  .keepColumns("origin", "count", "delay_mean");

// Each flight gets the latest state from strictly before it, so that its own delay is no part of it.
await flights
  .asofJoin(airports, { key: "origin", strict: true, tolerance: "30min", rightAlias: "recent" })
  .createTempView("flights");

console.log("\nHow late is a flight, given how late its airport ran in the two hours before?\n");
await spark
  .sql(
    `SELECT CASE WHEN recent_delay_mean < 0 THEN 'early' WHEN recent_delay_mean < 15 THEN '0 to 15 min late'
                 WHEN recent_delay_mean < 45 THEN '15 to 45 min late' ELSE 'over 45 min late' END AS \`airport ran\`,
            count(*) AS flights,
            round(avg(delay), 1) AS \`mean delay, min\`,
            round(100 * avg(int(delay > 15)), 1) AS \`% over 15 min late\`
     FROM flights WHERE recent_count >= :busy GROUP BY 1 ORDER BY min(recent_delay_mean)`,
    { busy: 10 },
  )
  .show();

// With a path as its argument, the demo also draws the README's picture.
if (process.argv[2]?.endsWith(".svg")) {
  await flights
    .filter("origin IN ('ATL', 'DFW', 'ORD') AND time < '2001-07-01'")
    .resample("1day", s.mean("delay"), { key: "origin" })
    .plot({
      key: "origin",
      title: "Mean delay of a day's flights, in minutes",
      height: 360,
      path: process.argv[2],
      mode: "overwrite",
    });
}

console.log("\nThe worst two hours of the half year, at airports with 50 flights or more in them:\n");
await spark
  .sql(
    `SELECT origin AS airport, max_by(time, recent_delay_mean) AS until, max_by(recent_count, recent_delay_mean) AS flights,
            round(max(recent_delay_mean)) AS \`mean delay, min\`
     FROM flights WHERE recent_count >= :busy GROUP BY 1 ORDER BY 4 DESC LIMIT 5`,
    { busy: 50 },
  )
  .show();
