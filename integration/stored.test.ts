import { cpSync, readdirSync } from "node:fs";
import { readChunk } from "sparkflint";
import { describe, expect, test } from "vitest";
import { MICROSECONDS, NANOSECONDS, SCHEMA } from "./stored/rows.js";
import { projectFile } from "./support/programs.js";
import { fileSession, scratchFolder } from "./support/session.js";

const spark = await fileSession();
const releases = readdirSync(projectFile("integration/stored"), { withFileTypes: true }).filter((entry) =>
  entry.isDirectory(),
);
const units = [
  { unit: "microseconds", rows: MICROSECONDS, schema: `time timestamp, ${SCHEMA}` },
  { unit: "nanoseconds", rows: NANOSECONDS, schema: `time long, ${SCHEMA}`, timeUnit: "ns" },
];

describe.each(releases.flatMap(({ name }) => units.map((one) => ({ release: name, ...one }))))(
  "what $release wrote in $unit",
  ({ release, unit, rows, schema, timeUnit }) => {
    const stored = (name) => projectFile(`integration/stored/${release}/${unit}/${name}`);

    test.each(["parquet", "partitioned"])("%s opens with no option", async (name) => {
      expect(await spark.readParquet(stored(name)).toArray()).toEqual(rows);
    });

    test("CSV opens, given the two types that its text does not tell", async () => {
      const types = { lot: "int", fee: "decimal(12,4)" };
      expect(await spark.readCsv(stored("csv"), { types }).toArray()).toEqual(rows);
    });

    test("chunks open, on Spark and one by one", async () => {
      const chunks = spark.readParquet(stored("chunks"));
      expect(await spark.fromChunks(chunks.toDF()).toArray()).toEqual(rows);
      const opened = (await chunks.toArray()).flatMap(({ chunk }) => readChunk(chunk).rows());
      expect(opened.toSorted((a, b) => Number(a.time - b.time))).toEqual(rows);
    });

    test("Parquet takes an append", async () => {
      const copy = scratchFolder()("copy");
      cpSync(stored("partitioned"), copy, { recursive: true });
      const later = { ...rows.at(-1), time: rows.at(-1).time + 1000n };
      await spark
        .fromRows([later], { schema, timeUnit })
        .writeParquet(copy, { mode: "append", partitionBy: ["day", "symbol"] });
      expect(await spark.readParquet(copy).toArray()).toEqual([...rows, later]);
    });
  },
);
