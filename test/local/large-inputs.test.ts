// What local() does with inputs that are larger than a range, here with tiny ranges. The threads run the built package.
import { utimesSync, writeFileSync } from "node:fs";
import { summarizers as s } from "sparkflint";
import { afterEach, expect, test, vi } from "vitest";
import { duckdb, folderWith, limitedSession } from "../support/local-files.js";

const duck = await duckdb();
const TINY = { rangeBytes: 100_000, threadBytes: 100_000, queryBytes: 50_000, cacheBytes: 50_000 };
const ROWS = 30_000;

afterEach(() => vi.unstubAllEnvs().unstubAllGlobals());

/** No two quotes of a symbol have one time, and a third of the trades have that of a quote. */
async function ticks(order, options = "") {
  const path = folderWith();
  for (const [name, step] of Object.entries({ trades: 3, quotes: 2 })) {
    const rows = `SELECT make_timestamp(i * ${step}) AS time, 'S' || hash(i + ${step}) % 50 AS symbol,
      if(i % 7 = 0, NULL, i) AS ${name}, [i, i + 1] AS ${name}_pair FROM range(${ROWS}) t(i) ORDER BY ${order}`;
    await duck.write(path(`${name}.parquet`), rows, options);
  }
  const expected =
    await duck.rows(`SELECT t.trades, q.quotes, q.quotes_pair[2] AS next FROM '${path("trades.parquet")}' t
    ASOF LEFT JOIN '${path("quotes.parquet")}' q USING (symbol, time) ORDER BY t.time`);
  return { path, expected };
}

async function joined(session, path, options) {
  const [trades, quotes] = ["trades", "quotes"].map((name) => session.readParquet(path(`${name}.parquet`)));
  const rows = await trades.asofJoin(quotes, { key: "symbol" }).toArray(options);
  return rows.map((row) => ({ trades: row.trades, quotes: row.quotes, next: row.quotes_pair?.[1] ?? null }));
}

/** Quicker than the matcher on many rows. */
const asText = (rows) => rows.map((row) => Object.values(row).join()).join("\n");

test("sorted files stream, whatever their row groups, and need no temporary file", async () => {
  const { path, expected } = await ticks("i", "ROW_GROUP_SIZE 20480");
  vi.stubEnv("TMPDIR", path("absent"));
  expect(asText(await joined(limitedSession({ ...TINY, queryBytes: 300_000 }), path))).toBe(asText(expected));
});

test("shuffled files spill, in threads, with progress; and with no room the error names Spark", async () => {
  const { path, expected } = await ticks("hash(i)");
  const reports = [];
  const rows = await joined(limitedSession({ ...TINY, threads: 2 }), path, {
    onProgress: (report) => reports.push(report),
  });
  expect(asText(rows)).toBe(asText(expected));
  expect(reports.at(-1).completedTasks).toBe(reports.at(-1).totalTasks);
  expect(reports.at(-1).totalTasks).toBeGreaterThan(20);

  vi.stubEnv("TMPDIR", path("absent"));
  await expect(joined(limitedSession(TINY), path)).rejects.toMatchObject({
    code: "TOO_LARGE",
    message: expect.stringContaining("Spark"),
  });
});

test("a range reads only its own pages of a column", async () => {
  const [session, path] = [limitedSession(), folderWith()("t")];
  const rows = 100_000;
  // The writer ends a page at 20,000 rows or so.
  const clock = session.clock({ frequency: "1s", begin: new Date(0), end: new Date(1000 * (rows - 1)) });
  await clock
    .addColumns({ n: "unix_seconds(time)", key: "concat('k', unix_seconds(time) DIV 7000)" })
    .writeParquet(path);
  const table = await limitedSession({ rangeBytes: 400_000 }).readParquet(path).collect();
  const [n, key] = [table.getChild("n").toArray(), [...table.getChild("key")]];
  expect([
    n.length,
    n.findIndex((value, at) => value !== BigInt(at) || key[at] !== `k${Math.floor(at / 7000)}`),
  ]).toEqual([rows, -1]);
});

test("a large text file is cut at its lines; threads tell their warnings and errors, and a small input starts none", async () => {
  const lines = Array.from({ length: ROWS }, (_, i) => `${i},${i % 10_000 === 9999 ? "x" : i},${"p".repeat(70)}\n`);
  const path = folderWith({ "a.csv": `time,v,pad\n${lines.join("")}`, "small.csv": "time,v\n1,1\n" });
  const session = limitedSession({ rangeBytes: 1 << 20, threadBytes: 1 << 20, threads: 2 });
  const read = (name, options) => session.readCsv(path(name), { timeUnit: "s", sampleBytes: 4096, ...options });
  const { count, v_sum } = await read("a.csv", { invalidCells: "null" })
    .summarize([s.count(), s.sum("v")])
    .first();
  expect([count, Number(v_sum)]).toEqual([BigInt(ROWS), (ROWS * (ROWS - 1)) / 2 - 9999 - 19_999 - 29_999]);
  expect(session.warnings).toMatchObject([{ code: "VALUES_NULLED", count: 3 }]);
  await expect(read("a.csv").toArray()).rejects.toMatchObject({
    code: "INVALID_VALUE",
    parts: expect.arrayContaining([expect.objectContaining({ option: "invalidCells" })]),
  });

  // Only the calling thread has this global.
  vi.stubGlobal("isCaller", true);
  const inCaller = (name) =>
    read(name, { invalidCells: "null" })
      .keepRows(() => globalThis.isCaller === true)
      .toArray();
  expect([(await inCaller("small.csv")).length, (await inCaller("a.csv")).length]).toEqual([1, 0]);
});

test("a signal, or closing the session, stops a thread that never returns", async () => {
  const session = limitedSession({ ...TINY, threads: 2 });
  const endless = session.clock({ frequency: "1s", begin: "2024-01-01", end: "2024-01-02" }).keepRows(() => {
    for (;;);
  });
  await expect(endless.count({ signal: AbortSignal.timeout(300) })).rejects.toMatchObject({ name: "TimeoutError" });
  setTimeout(() => session.close(), 300);
  await expect(endless.count()).rejects.toMatchObject({ code: "SESSION_CLOSED" });
});

test("what one task cannot hold is refused, and a file that changes during a query is an error", async () => {
  const path = folderWith()("t.parquet");
  await duck.write(path, `SELECT make_timestamp(i) AS time, i AS v FROM range(${ROWS}) t(i)`);
  const series = limitedSession({ rangeBytes: 20_000, mostBytes: 1 }).readParquet(path);
  await expect(series.summarize(s.median("v")).first()).rejects.toMatchObject({
    code: "TOO_LARGE",
    message: expect.stringMatching(/or run the query on Spark\.$/),
  });
  const onProgress = ({ completedTasks }) => completedTasks === 1 && utimesSync(path, 0, 0);
  await expect(series.count({ onProgress })).rejects.toMatchObject({ code: "INPUT_CHANGED" });
});

test("a cached table that has spilled outlives its files, and an unpersist during a read", async () => {
  const path = folderWith()("t.parquet");
  await duck.write(path, `SELECT make_timestamp(i) AS time, i AS v FROM range(${ROWS}) t(i)`);
  const cached = limitedSession(TINY).readParquet(path).cache();
  await cached.count();
  writeFileSync(path, "");
  let sum = 0n;
  for await (const batch of cached.batches()) {
    await cached.unpersist();
    for (const value of batch.getChild("v").toArray()) sum += value;
  }
  expect(Number(sum)).toBe((ROWS * (ROWS - 1)) / 2);
});
