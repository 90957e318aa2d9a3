// Warp 10's own Spark workflow, on made-up readings. Set WARP10_URL, WARP10_READ_TOKEN and WARP10_WRITE_TOKEN.
import { fileURLToPath } from "node:url";
import { connect, readChunk, writeChunk } from "sparkflint";

const url = process.env.WARP10_URL ?? "http://localhost:8080";
await using spark = await connect();

// A CSV to chunks.
const fromFile = spark
  .readCsv(fileURLToPath(new URL("readings.csv", import.meta.url)))
  .toChunks({ key: "place", span: "1day" });

// Save.
const point = { class: "example.temperature", key: "place", valueColumn: "celsius" };
const { points } = await spark.fromChunks(fromFile).writeWarp10({ url, tokenEnv: "WARP10_WRITE_TOKEN", ...point });
console.log(`Saved ${points} points.`);

// Load.
await spark
  .readWarp10({
    url,
    tokenEnv: "WARP10_READ_TOKEN",
    selector: "example.temperature{}",
    key: "place",
    begin: "2024-01-01",
  })
  .keepColumns("place", "value")
  .toChunks({ key: "place", span: "1day" })
  .createTempView("chunks");

// A function over chunks, from SQL.
await spark.registerFunction("profile", {
  returns: "struct<points: int, highest: double>",
  row(bytes: Uint8Array) {
    const rows = readChunk<{ value: number }>(bytes).rows();
    return { points: rows.length, highest: Math.max(...rows.map(({ value }) => value)) };
  },
});
await spark.sql("SELECT place, own.* FROM (SELECT place, profile(chunk) AS own FROM chunks) ORDER BY place").show();

// One that gives another chunk; and chunks to observations.
await spark.registerFunction("centred", {
  returns: "binary",
  row(bytes: Uint8Array) {
    const chunk = readChunk<{ value: number }>(bytes);
    const mean = chunk.rows().reduce((sum, { value }) => sum + value, 0) / chunk.length;
    return writeChunk(
      chunk.rows().map((row) => ({ ...row, value: row.value - mean })),
      chunk.schema,
    );
  },
});
const centred = spark.sql("SELECT centred(chunk) AS chunk FROM chunks");
await spark.fromChunks(centred, { schema: "time timestamp, place string, value double" }).show();
