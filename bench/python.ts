import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const PYTHON = process.env.BENCH_PYTHON ?? "python3";
const DEADLINE_MILLIS = 600_000;

async function run(args: readonly string[]): Promise<string> {
  const options = { timeout: DEADLINE_MILLIS, env: { ...process.env, PYSPARK_PYTHON: PYTHON } };
  return (await promisify(execFile)(PYTHON, args, options)).stdout;
}

export function hasPythonPackages(...names: string[]): Promise<boolean> {
  return run(["-c", `import ${names.join(", ")}`]).then(
    () => true,
    () => false,
  );
}

/** Runs a script of this folder, and gives what it prints. */
export function runScript(name: string, ...args: string[]): Promise<string> {
  return run([fileURLToPath(new URL(name, import.meta.url)), ...args]);
}
