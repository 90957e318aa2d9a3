import type { Dataset } from "sparkflint";

const MOST_RUNS = 9;
export const BUDGET_SECONDS = Number(process.env.BENCH_SECONDS ?? 25);

export async function secondsOf(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

/** Repeats an action nine times, or until that has taken the budget, and gives the median of the last three runs at most. */
export async function warmSeconds(action: () => Promise<unknown>): Promise<number> {
  const runs: number[] = [];
  while (runs.length < MOST_RUNS && runs.reduce((a, b) => a + b, 0) < BUDGET_SECONDS)
    runs.push(await secondsOf(action));
  return median(runs.slice(-3));
}

export function median(runs: readonly number[]): number {
  return rounded(runs.toSorted((a, b) => a - b)[(runs.length - 1) >> 1]!);
}

/** From the files to a sink that drops the rows. */
export function drain(dataset: Dataset): Promise<void> {
  return dataset.write("noop", { mode: "overwrite" });
}

export function drainSeconds(dataset: Dataset): Promise<number> {
  return warmSeconds(() => drain(dataset));
}

export function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

export function againstTarget(ratio: number, target: number | undefined): { ratio: number; target?: string } {
  return { ratio: rounded(ratio), ...(target && { target: `${target} ${ratio >= target ? "met" : "MISSED"}` }) };
}
