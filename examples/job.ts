// Five-minute bars of a made-up sensor: sparkflint submit --master local[2] examples/job.ts out/
import { connect, summarizers as s } from "sparkflint";

const [output] = process.argv.slice(2);
if (output === undefined) {
  console.error("Name a folder for the result.");
  process.exit(2);
}

await using spark = await connect();
const period = 3600;
const bars = spark
  .clock({ frequency: "1s", begin: "2024-01-02", end: "2024-01-03", endInclusive: false })
  .addColumns({ volts: ["double", (row) => Number(row.time / 1_000_000_000n) % period] })
  .resample("5min", s.ohlc("volts"));
await bars.writeParquet(output);
console.log(`Wrote ${await spark.readParquet(output).count()} bars.`);
