// Usage: node write.js BUILT_CHECKOUT NEW_FOLDER
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { MICROSECONDS, NANOSECONDS, SCHEMA } from "./rows.js";

const [checkout, folder] = process.argv.slice(2);
const { connect } = await import(pathToFileURL(resolve(checkout, "dist/client/index.js")).href);
const spark = await connect({ master: "local[1]" });
const units = {
  microseconds: spark.fromRows(MICROSECONDS, { schema: `time timestamp, ${SCHEMA}` }),
  nanoseconds: spark.fromRows(NANOSECONDS, { schema: `time long, ${SCHEMA}`, timeUnit: "ns" }),
};
for (const [unit, series] of Object.entries(units)) {
  await series.writeParquet(resolve(folder, unit, "parquet"));
  await series.writeParquet(resolve(folder, unit, "partitioned"), { partitionBy: ["day", "symbol"] });
  await series.writeCsv(resolve(folder, unit, "csv"));
  await series.toChunks({ key: "symbol", span: "1day" }).writeParquet(resolve(folder, unit, "chunks"));
}
await spark.close();
