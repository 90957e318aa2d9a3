// The local engine as whole processes, beside a bare Node and beside Polars. It runs the built command line.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { local, summarizers as s } from "sparkflint";
import type { Bench, Report } from "./bench.js";
import { hasPythonPackages, runScript } from "./python.js";
import { median, rounded, secondsOf } from "./timing.js";

const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const TELL_MEMORY = "data:text/javascript,process.on('exit', () => console.log(process.resourceUsage().maxRSS))";
const DEADLINE_MILLIS = 900_000;
const TURNS = { small: 11, large: 3 };

interface Run {
  readonly seconds: number;
  readonly megabytes: number;
}

/** Runs a program that prints its peak memory in kilobytes. */
type Program = () => Promise<string>;

export async function localBesidePolars(bench: Bench): Promise<Report> {
  using folder = scratchFolder();
  const [trades, quotes] = [join(folder.path, "trades.csv"), join(folder.path, "quotes.csv")];
  writeFileSync(trades, "time,symbol,price\n2024-01-02 09:30:01,A,10\n");
  writeFileSync(quotes, "time,symbol,bid\n2024-01-02 09:30:00,A,9.5\n");
  const small = (): Promise<string> => node(MAIN, "asof", trades, quotes, "--key", "symbol", "--engine", "local");
  const [ours, bare] = await inTurns(TURNS.small, small, () => node("-e", "0"));
  const report: Report = { "small asof, beside node -e 0": { s: ours!.seconds, ...beside(ours!, bare!, 12) } };

  const hasPolars = await hasPythonPackages("polars");
  for (const layout of ["sorted", "shuffled"] as const) {
    const { paths } = await bench.use(`pyarrow ${layout}`);
    const outputs = [join(folder.path, "ours.parquet"), join(folder.path, "polars.parquet")] as const;
    const polars = (): Promise<string> => runScript("polars_asof.py", ...paths, outputs[1], layout);
    const [own, other] = await inTurns(TURNS.large, () => asof(paths, outputs[0]), ...(hasPolars ? [polars] : []));
    if (other) await checkAgreement(outputs);
    report[`asof, ${layout}, beside Polars`] = {
      s: own!.seconds,
      MB: own!.megabytes,
      ...(other ? { ...beside(own!, other, 3), "other MB": other.megabytes } : { "other s": "no Polars" }),
    };
  }
  return report;
}

export async function localTenTimes(bench: Bench): Promise<Report> {
  using folder = scratchFolder();
  const report: Report = {};
  for (const rows of [bench.rows, 10 * bench.rows]) {
    const { paths } = await bench.use("pyarrow sorted", rows);
    const [{ seconds, megabytes }] = (await inTurns(1, () => asof(paths, join(folder.path, "ours.parquet")))) as [Run];
    report[`asof, ${rows.toLocaleString("en")} rows`] = {
      s: seconds,
      "s per million": rounded((1e6 * seconds) / rows),
      MB: megabytes,
    };
  }
  return report;
}

function asof(paths: readonly string[], output: string): Promise<string> {
  const flags = ["--key", "symbol", "--time-unit", "ns", "--engine", "local", "--output", output, "--overwrite"];
  return node("--import", TELL_MEMORY, MAIN, "asof", ...paths, ...flags);
}

async function node(...args: string[]): Promise<string> {
  return (await promisify(execFile)(process.execPath, args, { timeout: DEADLINE_MILLIS })).stdout;
}

/** Each program's median. They run in turns, because the machine's speed drifts. */
async function inTurns(turns: number, ...programs: Program[]): Promise<Run[]> {
  const runs = programs.map(() => ({ seconds: [] as number[], kilobytes: [] as number[] }));
  for (let turn = 0; turn < turns; turn++) {
    for (const [at, program] of programs.entries()) {
      const { seconds, kilobytes } = runs[at]!;
      seconds.push(await secondsOf(async () => kilobytes.push(Number(await program()))));
    }
  }
  return runs.map(({ seconds, kilobytes }) => ({
    seconds: median(seconds),
    megabytes: Math.round(median(kilobytes) / 1024),
  }));
}

/** Here the target is the most that the ratio may be. */
function beside(ours: Run, other: Run, most: number): Report[string] {
  const ratio = rounded(ours.seconds / other.seconds);
  return { "other s": other.seconds, "times as long": ratio, target: `${most} ${ratio <= most ? "met" : "MISSED"}` };
}

async function checkAgreement(outputs: readonly string[]): Promise<void> {
  await using session = local();
  const summaries = outputs.map((path) =>
    session
      .readParquet<{ bid: number; size: bigint }>(path, { timeUnit: "ns" })
      .summarize([s.count("bid"), s.dotProduct("bid", "size")])
      .first(),
  );
  const [ours, other] = (await Promise.all(summaries)).map((row) => Object.values(row!).slice(1).map(Number));
  if (!ours!.every((value, at) => Math.abs(value / other![at]! - 1) < 1e-12))
    throw new Error(`The join's sums are ${ours!.join()}, but Polars gives ${other!.join()}`);
}

function scratchFolder(): Disposable & { readonly path: string } {
  const path = mkdtempSync(join(tmpdir(), "sparkflint-bench-"));
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true }) };
}
