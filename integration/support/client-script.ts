// A user's program, which ends in the way that its argument names.
import { connect } from "../../dist/client/index.js";

const ending = process.argv[2];
const spark = await connect();
console.log(
  JSON.stringify({
    pid: spark.driver.pid,
    rows: await spark.readParquet("ticks.parquet", { timeColumn: "instant" }).count(),
  }),
);

if (ending === "close") await spark.close();
if (ending === "dispose") {
  await using disposed = spark;
  void disposed;
}
if (ending === "wait") setInterval(() => undefined, 1000);
