import { execFile } from "node:child_process";

export interface ToolResult {
  readonly outcome: "ok" | "missing" | "failed";
  readonly stdout: string;
  /** stdout and stderr together, or why there is none. */
  readonly output: string;
}

/** Runs a program to its end, or to the deadline. */
export function runTool(
  command: string,
  args: readonly string[],
  options: { millis: number; cwd?: string; shell?: boolean },
): Promise<ToolResult> {
  const { millis, cwd, shell } = options;
  return new Promise((resolve) => {
    execFile(
      command,
      args,
      { timeout: millis, cwd, shell, maxBuffer: 64 << 20, windowsHide: true },
      (error, stdout, stderr) => {
        const outcome = !error ? "ok" : error.code === "ENOENT" ? "missing" : "failed";
        const output = error?.killed
          ? `It had not finished after ${millis / 1000} s.`
          : `${stdout}${stderr}`.trim() || (error?.message ?? "");
        resolve({ outcome, stdout, output });
      },
    );
  });
}
