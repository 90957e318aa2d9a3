import { readdirSync, readFileSync, writeFileSync } from "node:fs";

/** The highest peak of resident memory among a driver's live workers since the last call, in MB. Only Linux tells. */
export function peakWorkerMegabytes(driverPid: number): number | undefined {
  if (process.platform !== "linux") return undefined;
  const peaks = readdirSync("/proc").flatMap((pid) => (/^\d+$/.test(pid) ? takePeak(pid, driverPid) : []));
  return peaks.length > 0 ? Math.round(Math.max(...peaks)) : undefined;
}

function takePeak(pid: string, driverPid: number): number[] {
  try {
    const status = readFileSync(`/proc/${pid}/status`, "utf8");
    if (!status.includes(`\nPPid:\t${driverPid}\n`)) return [];
    // This resets the peak.
    writeFileSync(`/proc/${pid}/clear_refs`, "5");
    return [Number(/VmHWM:\s+(\d+)/.exec(status)?.[1] ?? 0) / 1024];
  } catch {
    // It ended while we looked.
    return [];
  }
}
