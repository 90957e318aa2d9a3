import type { Dataset, Session } from "sparkflint";

const TOLERANCE = 1e-9;

export type Fingerprint = Record<string, number | bigint>;

/** Counts and weighted sums of an answer. The weights tie each value to its row. */
export async function fingerprint(
  spark: Session,
  answer: Dataset,
  { results, key }: { results: readonly string[]; key: readonly string[] },
  signal?: AbortSignal,
): Promise<Fingerprint> {
  await answer.createTempView("answer", { replace: true });
  // Weights of both signs keep the sums small, so that a single wrong row shows.
  const weight = `(pmod(xxhash64(${["time", ...key].join()}), 2001) - 1000)`;
  const measures = results.map(
    (name) => `count(${name}) AS ${name}_count, sum(double(${name}) * ${weight}) AS ${name}_sum`,
  );
  return (await spark.sql(`SELECT count(*) AS row_count, ${measures.join(", ")} FROM answer`).first({ signal }))!;
}

export function checkAgreement(name: string, ours: Fingerprint, theirs: Fingerprint): void {
  for (const [measure, expected] of Object.entries(theirs)) {
    const found = ours[measure]!;
    const agrees =
      typeof expected === "bigint"
        ? found === expected
        : Math.abs(Number(found) - expected) <= TOLERANCE * Math.abs(expected);
    if (!agrees) throw new Error(`${name}: ${measure} is ${found}, but the baseline gives ${expected}`);
  }
}
