import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Series, type Session, type StreamProgress, summarizers as s, windows as w } from "sparkflint";
import type { Bench, Report } from "./bench.js";
import { hasPythonPackages, runScript } from "./python.js";
import { againstTarget, rounded, secondsOf } from "./timing.js";

const key = "symbol";
const FILES = 20;
/** A file has this share of --rows, so 100,000 by default. */
const FILE_SHARE = 0.01;
const TIMES_PANDAS = 3;

function job(spark: Session, format: string, folder: string, window: string, options: object): Series {
  const live = (name: string, value: string): Series =>
    spark.readStream(format, {
      path: join(folder, name),
      schema: `time timestamp, symbol string, ${value} double`,
      lateness: "1s",
      ...options,
    });
  return live("trades", "price")
    .asofJoin(live("quotes", "bid"), { key })
    .summarizeWindows(w.inPast(window), s.mean("bid"), { key });
}

async function inScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "sparkflint-stream-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Files that are there already, one of each table in a batch: beside pandas, ten times as long, and with a longer window. */
export function streamThroughput(bench: Bench): Promise<Report> {
  const { spark } = bench;
  const rowsPerFile = Math.ceil(bench.rows * FILE_SHARE);
  const rate = (files: number, seconds: number): number => rounded((2 * files * rowsPerFile) / seconds);
  return inScratch(async (folder) => {
    const run = async (name: string, files: number, window: string): Promise<Report[string]> => {
      const series = job(spark, "parquet", join(folder, `in-${files}`), window, { maxFilesPerTrigger: 1 });
      const options = { path: join(folder, name), checkpoint: join(folder, `${name}-state`), trigger: "availableNow" };
      let progress: StreamProgress | undefined;
      const seconds = await secondsOf(async () => {
        const query = await series.writeStream("parquet", options);
        await query.done();
        progress = await query.progress();
      });
      const state = rounded(progress!.stateBytes / 2 ** 20);
      return {
        s: rounded(seconds),
        "rows/s": rate(files, seconds),
        "state MB": state,
        "worker MB": bench.workerMegabytes(),
      };
    };
    for (const files of [FILES, 10 * FILES])
      await runScript("write_stream.py", join(folder, `in-${files}`), `${files}`, `${rowsPerFile}`);
    await run("warm-up", FILES, "1min");
    const report: Report = {
      ours: await run("ours", FILES, "1min"),
      "ten times as long": await run("long", 10 * FILES, "1min"),
      "the same, with a window of 20min": await run("wide", 10 * FILES, "20min"),
    };
    if (!(await hasPythonPackages("pyspark", "pandas"))) return report;
    const theirs = join(folder, "pandas");
    const seconds = Number(
      await runScript("pandas_stream.py", join(folder, `in-${FILES}`), theirs, `${availableParallelism()}`),
    );
    await checkAgreement(spark, join(folder, "ours"), theirs);
    const beside = againstTarget(seconds / Number(report.ours!.s), TIMES_PANDAS);
    return {
      applyInPandasWithState: { s: rounded(seconds), "rows/s": rate(FILES, seconds) },
      ...report,
      ours: { ...report.ours, ...beside },
    };
  });
}

async function checkAgreement(spark: Session, ...paths: string[]): Promise<void> {
  const totals = "count(1) AS rows, round(sum(nanvl(bid, NULL))) AS bids, round(sum(nanvl(bid_mean, NULL))) AS means";
  const found: string[] = [];
  for (const path of paths) found.push(await spark.sql(`SELECT ${totals} FROM parquet.\`${path}\``).format());
  if (found[0] !== found[1]) throw new Error(`The two jobs disagree:\n${found.join("\n")}`);
}

const [WARM_UP_MILLIS, TIMED_MILLIS, FILE_MILLIS] = [30_000, 60_000, 250];
/** Of each table, so 10,000 a second. */
const ROWS_PER_LIVE_FILE = 2500;

/** From a row's arrival, which is its time, until the sink has committed it. */
export function streamDelay({ spark }: Bench): Promise<Report> {
  return inScratch(async (folder) => {
    const [out, started] = [join(folder, "out"), Date.now()];
    for (const name of ["trades", "quotes"]) mkdirSync(join(folder, name));
    const series = job(spark, "json", folder, "1min", { lateness: 0 });
    await using query = await series.writeStream("parquet", {
      path: out,
      checkpoint: join(folder, "state"),
      trigger: "1s",
    });
    for (let file = 0; Date.now() < started + WARM_UP_MILLIS + TIMED_MILLIS; file++) {
      addLiveFiles(folder, file);
      await sleep(FILE_MILLIS - (Date.now() % FILE_MILLIS));
    }
    await query.stop();
    const committed = commitTimes(out);
    const arrivals = `SELECT DISTINCT _metadata.file_name AS file, double(unix_millis(time)) AS millis FROM parquet.\`${out}\``;
    const delays = (await spark.sql<{ file: string; millis: number }>(arrivals).toArray())
      .filter(({ millis }) => millis > started + WARM_UP_MILLIS)
      .map(({ file, millis }) => (committed.get(file)! - millis) / 1000)
      .sort((a, b) => a - b);
    const quantile = (p: number): number => rounded(delays[Math.floor(p * delays.length)]!);
    return {
      "trigger 1s": {
        "median s": quantile(0.5),
        "99th percentile s": quantile(0.99),
        lateRows: (await query.progress()).lateRows,
      },
    };
  });
}

function addLiveFiles(folder: string, file: number): void {
  const time = new Date().toISOString();
  for (const [name, value] of [
    ["quotes", "bid"],
    ["trades", "price"],
  ] as const) {
    const rows = Array.from({ length: ROWS_PER_LIVE_FILE }, (_, row) => ({
      time,
      symbol: `S${(file + row) % 1000}`,
      [value]: row,
    }));
    writeFileSync(join(folder, "unfinished"), rows.map((row) => JSON.stringify(row)).join("\n"));
    renameSync(join(folder, "unfinished"), join(folder, name, `${String(file).padStart(6, "0")}.json`));
  }
}

/** For each file of the sink, when the first entry of its log that lists it was written. */
function commitTimes(out: string): Map<string, number> {
  const log = join(out, "_spark_metadata");
  const latestFirst = readdirSync(log)
    .filter((name) => /^\d/.test(name))
    .sort((a, b) => parseInt(b) - parseInt(a));
  return new Map(
    latestFirst.flatMap((name) => {
      const lines = readFileSync(join(log, name), "utf8").split("\n").slice(1).filter(Boolean);
      const { mtimeMs } = statSync(join(log, name));
      return lines.map((line) => [basename((JSON.parse(line) as { path: string }).path), mtimeMs] as const);
    }),
  );
}
