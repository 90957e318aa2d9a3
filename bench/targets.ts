import { DuckDBInstance } from "@duckdb/node-api";
import { checkAgreement, fingerprint } from "./agreement.js";
import type { Bench, Report } from "./bench.js";
import { type Job, type JobName, JOBS, NANOSECONDS, TIMESTAMPS } from "./jobs.js";
import type { PyarrowLayout } from "./tables.js";
import { againstTarget, drainSeconds, warmSeconds } from "./timing.js";

/** How many times faster than Spark SQL each job should be. */
const TARGETS: Record<Exclude<PyarrowLayout, "pyarrow keys" | "pyarrow wide">, Partial<Record<JobName, number>>> = {
  "pyarrow sorted": { asof: 6, rolling: 5, running: 4, bars: 2 },
  "pyarrow shuffled": { asof: 6, rolling: 4, running: 3, bars: 1.5 },
  "pyarrow skewed": { asof: 6, rolling: 5, running: 4, bars: 2 },
  "pyarrow lake": { asof: 5, rolling: 4, bars: 2.5 },
};
const BASELINE_LIMIT_SECONDS = 120;

/** The four jobs beside plain Spark SQL, whose answer ours must equal, and beside DuckDB. */
export async function againstBaselines(
  bench: Bench,
  layout: keyof typeof TARGETS,
  jobs: readonly string[],
): Promise<Report> {
  const { spark } = bench;
  const { trades, quotes, paths } = await bench.use(layout);
  const duckdb = await (await DuckDBInstance.create()).connect();
  for (const [index, name] of ["trades", "quotes"].entries())
    await duckdb.run(`CREATE VIEW ${name} AS FROM '${paths[index]!.replaceAll("'", "''")}/**/*.parquet'`);
  // It would skip the work for columns that nothing reads.
  const inDuckdb = (query: string): Promise<number> =>
    warmSeconds(() => duckdb.run(`SELECT max(COLUMNS(*)) FROM (${query})`));

  const key = ["symbol"];
  const time = layout === "pyarrow lake" ? TIMESTAMPS : NANOSECONDS;
  const report: Report = {
    "scan of trades": {
      "Spark SQL s": await drainSeconds(spark.table("trades")),
      "DuckDB s": await inDuckdb("FROM trades"),
    },
  };
  for (const [name, job] of Object.entries(JOBS) as [JobName, Job][]) {
    if (!jobs.includes(name)) continue;
    const [ours, theirs] = [job.ours(trades, quotes, key), spark.sql(job.sql(key, time))];
    const limit = AbortSignal.timeout(BASELINE_LIMIT_SECONDS * 1000);
    const expected = await fingerprint(spark, theirs, { ...job, key }, limit).catch((error: unknown) => {
      if (!limit.aborted) throw error;
    });
    const baseline = expected ? await drainSeconds(theirs) : BASELINE_LIMIT_SECONDS;
    bench.workerMegabytes();
    const found = await fingerprint(spark, ours, { ...job, key });
    if (expected) checkAgreement(name, found, expected);
    const seconds = await drainSeconds(ours);
    report[name] = {
      "sparkflint s": seconds,
      "Spark SQL s": expected ? baseline : `> ${baseline}`,
      ...againstTarget(baseline / seconds, TARGETS[layout][name]),
      "worker MB": bench.workerMegabytes(),
      "DuckDB s": await inDuckdb((job.duckdb ?? job.sql)(key, time)),
    };
  }
  duckdb.closeSync();
  return report;
}
