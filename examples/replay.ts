// A morning of the demo's flights, replayed as a stream of files. Each hour's summary appears once it is final.
import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { connect, formatTime, local, summarizers as s, toDate } from "sparkflint";

interface Flight {
  origin: string;
  /** Minutes. */
  delay: bigint;
}

const HALF_HOUR = 30n * 60n * 1_000_000_000n;

const datasets = dirname(createRequire(import.meta.url).resolve("vega-datasets"));
const morning = { timeColumn: "date", begin: "2001-01-02 06:00", end: "2001-01-02 10:30" };
const flights = await local()
  .readParquet<Flight>(join(datasets, "../data/flights-3m.parquet"), morning)
  .filter("origin IN ('ATL', 'ORD')")
  .toArray();

const folder = mkdtempSync(join(tmpdir(), "flights-"));
mkdirSync(join(folder, "in"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

console.log("Starting Spark…");
await using spark = await connect({ onWarning: ({ message }) => console.log(`    ${message}`) });

// The same chain would run on history, with readParquet in place of readStream.
const hourly = spark
  .readStream<Flight>("json", {
    path: join(folder, "in"),
    schema: "time timestamp, origin string, delay long",
    lateness: "15min",
  })
  .resample("1h", [s.count(), s.mean("delay")], { key: "origin" });
await using query = await hourly.writeStream("memory", { name: "hourly", checkpoint: join(folder, "checkpoint") });

let shownUntil = 0n;
for (let begin = flights[0]!.time; begin <= flights.at(-1)!.time; begin += HALF_HOUR) {
  const end = begin + HALF_HOUR;
  const arriving = flights.filter(({ time }) => time >= begin && time < end);
  // The morning's first flight is reported again with its last ones, hours too late.
  await deliver(end > flights.at(-1)!.time ? [...arriving, flights[0]!] : arriving, `${begin}.json`);

  const { watermark, finalUntil } = await query.progress();
  console.log(`Flights until ${clock(end)} have come. The watermark is at ${clock(watermark!)}.`);
  const final = await spark.fromDF(spark.table("hourly"), { begin: shownUntil, sequence: "origin" }).toArray();
  for (const { origin, time, count, delay_mean } of final)
    console.log(
      `    ${String(origin)} ${clock(time)}  ${String(count).padStart(3)} flights  ${Number(delay_mean).toFixed(1).padStart(5)} min late`,
    );
  shownUntil = finalUntil!;
}
const { inputRows, lateRows } = await query.progress();
console.log(
  `Of ${inputRows} flights, ${lateRows} came too late. The hour from ${clock(shownUntil)} is still held back.`,
);

/** A stream must never see half a file, so each is written elsewhere and then moved. */
async function deliver(rows: readonly (Flight & { time: bigint })[], name: string): Promise<void> {
  const lines = rows.map(({ time, origin, delay }) =>
    JSON.stringify({ time: toDate(time), origin, delay: Number(delay) }),
  );
  writeFileSync(join(folder, name), lines.join("\n"));
  renameSync(join(folder, name), join(folder, "in", name));
  await query.caughtUp();
}

function clock(time: bigint): string {
  return formatTime(time).slice(11, 16);
}
