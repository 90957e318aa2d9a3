import { type Dataset, type Session, type Summarizer, summarizers as s, windows as w } from "sparkflint";
import type { Tables } from "./tables.js";

export const WINDOW_LENGTHS = ["1s", "1min", "1h"];

/** For each summarizer, a job for each length. With no key, these windows hold about 116, 7,000 and 417,000 rows. */
export function windowJobsOver(spark: Session, tables: Tables): [name: string, jobs: Dataset[]][] {
  const trades = spark.readParquet(tables.trades, { timeUnit: "ns", columns: ["price", "size"] });
  const summarizers: Record<string, Summarizer<unknown>> = {
    stddev: s.stddev("price"),
    ols: s.ols("price ~ size"),
    median: s.median("price"),
  };
  return Object.entries(summarizers).map(([name, summarizer]) => [
    name,
    WINDOW_LENGTHS.map((length) => trades.summarizeWindows(w.pastAbsoluteTime(length), summarizer)),
  ]);
}
