// Times sparkflint beside plain Spark SQL: npm run bench -- [--rows N] [--runs N] [--only JOB] [--conf KEY=VALUE]
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { connect, type Dataset } from "sparkflint";
import { checkAgreement } from "./agreement.js";
import { jobsOver } from "./jobs.js";
import { generateTables } from "./tables.js";
import { peakWorkerMegabytes } from "./worker-memory.js";
import { WINDOW_LENGTHS, windowJobsOver } from "./window-lengths.js";

const WORKER_LIMIT_MB = 512;

const { values: flags } = parseArgs({
  options: {
    rows: { type: "string", default: "10000000" },
    runs: { type: "string", default: "3" },
    only: { type: "string", multiple: true },
    conf: { type: "string", multiple: true, default: [] },
  },
});

async function medianSeconds(dataset: Dataset): Promise<number> {
  const seconds: number[] = [];
  for (let run = 0; run < Number(flags.runs); run++) {
    const start = performance.now();
    await dataset.write("noop", { mode: "overwrite" });
    seconds.push((performance.now() - start) / 1000);
  }
  return seconds.sort((a, b) => a - b)[seconds.length >> 1]!;
}

const conf = Object.fromEntries(flags.conf.map((pair) => pair.split(/=(.*)/s, 2) as [string, string]));
await using spark = await connect({ master: "local[*]", conf: { "spark.driver.memory": "4g", ...conf } });
const version = (await spark.sql<{ version: string }>("SELECT split(version(), ' ')[0] AS version").first())!.version;
console.log(
  `${Number(flags.rows).toLocaleString("en")} rows a table; Spark ${version}; ${cpus().length} × ${cpus()[0]!.model}`,
);
const tables = await generateTables(spark, fileURLToPath(new URL("data", import.meta.url)), Number(flags.rows));

const report: Record<string, object> = {};
for (const job of await jobsOver(spark, tables)) {
  if (flags.only && !flags.only.includes(job.name)) continue;
  console.error(`${job.name}: checking, which also warms up, then timing`);
  await checkAgreement(spark, job);
  const ours = await medianSeconds(job.ours);
  const memory = peakWorkerMegabytes(spark.driver!.pid);
  const sql = await medianSeconds(job.sql);
  const met = sql / ours >= job.target && (memory ?? 0) < WORKER_LIMIT_MB;
  report[job.name] = {
    "sparkflint s": Number(ours.toFixed(2)),
    "Spark SQL s": Number(sql.toFixed(2)),
    ratio: Number((sql / ours).toFixed(1)),
    target: job.target,
    "worker MB": memory ?? "not measured",
    verdict: met ? "met" : "MISSED",
  };
}
if (Object.keys(report).length > 0) console.table(report);

if (!flags.only || flags.only.includes("windows")) {
  const byLength: Record<string, Record<string, number | undefined>> = {};
  for (const [name, jobs] of windowJobsOver(spark, tables)) {
    console.error(`${name}: timing windows of ${WINDOW_LENGTHS.join(", ")}`);
    const row: (typeof byLength)[string] = (byLength[name] = {});
    for (const [index, job] of jobs.entries())
      row[`${WINDOW_LENGTHS[index]} window, s`] = Number((await medianSeconds(job)).toFixed(2));
    row["worker MB so far"] = peakWorkerMegabytes(spark.driver!.pid);
  }
  console.table(byLength);
}
