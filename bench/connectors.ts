import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Series, summarizers as s } from "sparkflint";
import { LineParser } from "../src/connectors/warp10/parse-lines.js";
import { valueColumn } from "../src/connectors/warp10/point-columns.js";
import { requestsFor } from "../src/connectors/warp10/updates.js";
import { buildColumn } from "../src/engine/values/build-column.js";
import { fixedColumn } from "../src/engine/columns/column.js";
import { tableOf, tablePieces } from "../src/engine/columns/table.js";
import { parseFields } from "../src/engine/types/ddl.js";
import type { Bench, Report } from "./bench.js";
import { drain, drainSeconds, rounded, warmSeconds } from "./timing.js";

const POINTS = 1_000_000;

/** Warp 10's line format in this one process, with neither HTTP nor gzip. */
export async function lineFormat(): Promise<Report> {
  const report: Report = {};
  const valuesOf = { "two decimals": (row: number) => Math.round(1e4 * Math.sin(row)) / 100, "17 digits": Math.sin };
  for (const [name, valueAt] of Object.entries(valuesOf)) {
    const rows = tableOf([
      fixedColumn(BigInt64Array.from({ length: POINTS }, (_, row) => 1_704_153_600_000_000n + BigInt(row) * 997n)),
      buildColumn(
        Array.from({ length: POINTS }, (_, row) => `S${row % 100}`),
        "string",
        "A key",
      ),
      fixedColumn(Float64Array.from({ length: POINTS }, (_, row) => valueAt(row))),
    ]);
    const schema = parseFields("time timestamp, sensor string, value double");
    const mapping = {
      schema,
      unit: 1000,
      className: "volts",
      labels: [],
      labelColumns: [1],
      value: 2,
      location: undefined,
      keep: undefined,
      maxRequestBytes: 1 << 18,
    };
    const write = (): Buffer[] =>
      [...tablePieces(rows, 2 << 20)].flatMap((batch) =>
        Array.from(requestsFor(batch, mapping, Infinity), ({ text }) => Buffer.from(text)),
      );
    const texts = write();
    const parse = (): void => {
      const parser = new LineParser({
        seriesOf: () => 0,
        fail: (line) => {
          throw new Error(line);
        },
      });
      const batches = [...texts.flatMap((text) => parser.push(text)), parser.take()];
      if (batches.reduce((sum, points) => sum + valueColumn(points, "double").length, 0) !== POINTS)
        throw new Error("Points were lost");
    };
    const rate = async (work: () => unknown): Promise<number> =>
      rounded(POINTS / 1e6 / (await warmSeconds(() => Promise.resolve(work()))));
    report[name] = { "writing, M points/s": await rate(write), "parsing, M points/s": await rate(parse) };
  }
  return report;
}

/** A tenth of the trades as CSV, as JSON Lines and as chunks. */
export async function otherFormats(bench: Bench): Promise<Report> {
  const { spark } = bench;
  const { trades, paths } = await bench.use("sorted", bench.rows / 10);
  const [csv, json, chunks] = [`${paths[0]}.csv`, `${paths[0]}.json`, `${paths[0]}.chunks`];
  const megabytes = (folder: string): number =>
    rounded(readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0) / 2 ** 20);
  await trades.writeCsv(csv, { mode: "overwrite" });
  await trades.write("json", { path: json, mode: "overwrite" });
  await trades.toChunks({ key: "symbol", span: "1day" }).writeParquet(chunks, { mode: "overwrite" });
  const sparks = spark.read("csv", {
    path: csv,
    header: true,
    schema: "time string, symbol string, price double, size int",
    timeUnit: "ns",
  });
  // Each run makes its series anew, and so infers the types again.
  const jsonSeconds = (read: () => Series): Promise<number> => warmSeconds(() => drain(read().summarize(mean)));
  const mean = s.mean("price");
  return {
    "rows in Parquet": { MB: megabytes(paths[0]!), "mean, s": await drainSeconds(trades.summarize(mean)) },
    "daily chunks in Parquet": {
      MB: megabytes(chunks),
      "mean, s": await drainSeconds(spark.fromChunks(spark.sql(`SELECT * FROM parquet.\`${chunks}\``)).summarize(mean)),
    },
    "CSV, all detected": { MB: megabytes(csv), "mean, s": await drainSeconds(spark.readCsv(csv).summarize(mean)) },
    "CSV, Spark's reader with a schema": { "mean, s": await drainSeconds(sparks.summarize(mean)) },
    "JSON Lines": { MB: megabytes(json), "mean, s": await jsonSeconds(() => spark.readJson(json, { timeUnit: "ns" })) },
    "JSON Lines, Spark's reader": {
      "mean, s": await jsonSeconds(() => spark.read("json", { path: json, timeUnit: "ns" })),
    },
  };
}
