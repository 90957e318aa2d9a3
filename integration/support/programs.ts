import { execFile } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const projectFile = (path) => join(fileURLToPath(new URL("../../", import.meta.url)), path);

/** Runs a program to its end. `env` adds to ours. */
export function runProgram(command, args, { env, ...options } = {}) {
  const settings = { timeout: 220_000, maxBuffer: 1 << 28, env: { ...process.env, ...env }, ...options };
  return new Promise((resolve) =>
    execFile(command, args, settings, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  );
}

/** The built command line. */
export function sparkflint(args, options = {}) {
  return runProgram(process.execPath, [projectFile("dist/cli/main.js"), ...args], options);
}
