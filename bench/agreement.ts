import type { Dataset, Session } from "sparkflint";
import type { Job } from "./jobs.js";

const TOLERANCE = 1e-9;

/** Throws unless both answers have the same counts and weighted sums. The weights tie each value to its row. */
export async function checkAgreement(spark: Session, job: Job): Promise<void> {
  const ours = await fingerprint(spark, job.ours, job.results);
  const theirs = await fingerprint(spark, job.sql, job.results);
  for (const [name, expected] of Object.entries(theirs)) {
    const found = ours[name]!;
    const agrees =
      typeof expected === "bigint"
        ? found === expected
        : Math.abs(Number(found) - expected) <= TOLERANCE * Math.abs(expected);
    if (!agrees) throw new Error(`${job.name}: ${name} is ${found}, but Spark SQL gives ${expected}`);
  }
}

async function fingerprint(
  spark: Session,
  answer: Dataset,
  results: readonly string[],
): Promise<Record<string, number | bigint>> {
  await answer.createTempView("answer", { replace: true });
  // Weights of both signs keep the sums small, so that a single wrong row shows.
  const weight = "(pmod(xxhash64(time, symbol), 2001) - 1000)";
  const measures = results.map((name) => `count(${name}) AS ${name}_count, sum(${name} * ${weight}) AS ${name}_sum`);
  return (await spark.sql(`SELECT count(*) AS row_count, ${measures.join(", ")} FROM answer`).first())!;
}
