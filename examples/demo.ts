// Do delays feed on themselves? Three million US flights of 2001, from the Bureau of Transportation Statistics by way
// of the vega-datasets package.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { formatTime, local, summarizers as s, tryConnect, windows as w } from "sparkflint";

interface Flight {
  origin: string;
  destination: string;
  /** Minutes. */
  delay: bigint;
}

const datasets = dirname(createRequire(import.meta.url).resolve("vega-datasets"));

// The rest of the program is the same on either engine.
console.log("Starting Spark…");
const spark = await tryConnect();
if (!spark) console.log("There is none, so this runs in local(). `npx sparkflint doctor` says how to get Spark.");
await using session = spark ?? local();
const flights = session.readParquet<Flight>(join(datasets, "../data/flights-3m.parquet"), { timeColumn: "date" });

// At each flight, the state of its airport: the mean delay over the past two hours.
const airports = flights
  .summarizeWindows(w.pastAbsoluteTime("2h"), [s.count(), s.mean("delay")], { key: "origin" })
  .keepColumns("origin", "count", "delay_mean");

// Each flight gets the latest state from strictly before it, so that its own delay is no part of it.
const joined = flights.asofJoin(airports, { key: "origin", strict: true, tolerance: "30min", rightAlias: "recent" });

console.log("\nHow late is a flight, given how late its airport ran in the two hours before?\n");
const bands = await joined
  .filter("recent_count >= 10")
  .addColumns({
    band: `CASE WHEN recent_delay_mean < 0 THEN 'early' WHEN recent_delay_mean < 15 THEN '0 to 15 min late'
                WHEN recent_delay_mean < 45 THEN '15 to 45 min late' ELSE 'over 45 min late' END`,
    late: "CASE WHEN delay > 15 THEN 100 ELSE 0 END",
  })
  .summarize([s.count(), s.mean("delay"), s.mean("late"), s.min("recent_delay_mean")], { key: "band" })
  .toArray();
printTable(
  ["airport ran", "flights", "mean delay, min", "% over 15 min late"],
  bands
    .toSorted((a, b) => a.recent_delay_mean_min! - b.recent_delay_mean_min!)
    .map((row) => [String(row.band), `${row.count}`, rounded(row.delay_mean!, 1), rounded(row.late_mean!, 1)]),
);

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
const bad = await joined.filter("recent_count >= 50 AND recent_delay_mean > 60").toArray();
const worstFirst = bad.toSorted((a, b) => b.recent_delay_mean! - a.recent_delay_mean!);
printTable(
  ["airport", "until", "flights", "mean delay, min"],
  [...new Set(worstFirst.map(({ origin }) => origin))]
    .slice(0, 5)
    .map((airport) => worstFirst.find(({ origin }) => origin === airport)!)
    .map((row) => [row.origin, formatTime(row.time), `${row.recent_count}`, rounded(row.recent_delay_mean!, 0)]),
);

function rounded(value: number, decimals: number): string {
  return `${Number(value.toFixed(decimals))}`;
}

function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = header.map((name, at) => Math.max(name.length, ...rows.map((row) => row[at]!.length)));
  const padded = (cell: string, at: number): string =>
    at === 0 ? cell.padEnd(widths[0]!) : cell.padStart(widths[at]!);
  const lines = [header, widths.map((width) => "─".repeat(width)), ...rows];
  console.log(lines.map((cells) => cells.map(padded).join("  ")).join("\n"));
}
