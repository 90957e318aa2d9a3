import { expect } from "vitest";
import { sparkStatus, testSession } from "./session.js";

export const ROWS = 6000;
export const SMALL_PAGES = { "parquet.page.row.count.limit": 100, "parquet.block.size": 30_000 };
export const sometimes = (salt, value) =>
  `if(pmod(xxhash64(id, ${salt}), 7) = 0 OR id BETWEEN 300 AND 700, NULL, ${value})`;
export const table = (time, order = "") => `
  SELECT ${time} AS time, id, ${sometimes(1, "concat('k', id % 5)")} AS k, ${sometimes(2, "repeat(hex(id), id % 9)")} AS text,
         ${sometimes(3, "int(id % 11 - 5)")} AS i, float(id / 3) AS f, ${sometimes(4, "sin(id)")} AS x, id DIV 2500 AS part,
         ${sometimes(5, "date_add('2024-01-01', int(id % 40))")} AS day, binary(string(id % 3)) AS bytes, string(NULL) AS absent
  FROM range(0, ${ROWS}, 1, 3) ${order}`;

export async function shuffledBytesOf(action) {
  const before = Math.max(...(await sparkStatus("stages")).map(({ stageId }) => stageId));
  const result = await action();
  const stages = (await sparkStatus("stages")).filter(({ stageId }) => stageId > before);
  return [result, stages.reduce((sum, stage) => sum + stage.shuffleWriteBytes, 0)];
}

/** A session in which the bridge reads Parquet, and one in which Spark does. */
export function bothReaders(conf = {}) {
  return Promise.all(
    [true, false].map((direct) =>
      testSession({ "spark.flint.parquet.direct": direct, "spark.flint.rangeSize": "128k", ...conf }),
    ),
  );
}

export async function expectAsSparkReads(path, options, isSorted) {
  const [own, sparks] = await bothReaders();
  const expected = await sparks.readParquet(path, options).toArray();
  expect(expected.length).toBeGreaterThan(500);
  const [rows, shuffled] = await shuffledBytesOf(() => own.readParquet(path, options).toArray());
  expect(rows).toEqual(expected);
  expect(shuffled === 0).toBe(isSorted);
  return [own, sparks].map((session) => session.readParquet(path, options));
}
