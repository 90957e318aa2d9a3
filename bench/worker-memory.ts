import { readdirSync, readFileSync } from "node:fs";

/** The highest peak of resident memory among a driver's live workers, in MB. Undefined where /proc cannot tell. */
export function peakWorkerMegabytes(driverPid: number): number | undefined {
  if (process.platform !== "linux") return undefined;
  const peaks = readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .map(statusOf)
    .filter((status) => status.includes(`\nPPid:\t${driverPid}\n`))
    .map((status) => Number(/VmHWM:\s+(\d+)/.exec(status)?.[1] ?? 0) / 1024);
  return peaks.length > 0 ? Math.round(Math.max(...peaks)) : undefined;
}

function statusOf(pid: string): string {
  try {
    return readFileSync(`/proc/${pid}/status`, "utf8");
  } catch {
    // It ended while we looked.
    return "";
  }
}
