import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { models as m } from "sparkflint";
import type { Bench, Report } from "./bench.js";
import { runScript } from "./python.js";
import { drain, rounded, secondsOf } from "./timing.js";

const DATA = fileURLToPath(new URL("data", import.meta.url));
const ROWS_PER_SERIES = [1000, 100];

/** What the status API also says of a stage. */
interface StageTimes {
  readonly stageId: number;
  readonly numTasks: number;
  readonly executorRunTime: number;
  readonly firstTaskLaunchedTime: string;
  readonly completionTime: string;
}

/** The status API ends its times with "GMT". */
const millisOf = (time: string): number => Date.parse(time.replace("GMT", "Z"));

/** Series of 36 months: at ten million rows, 10,000 and 100,000 of them. */
export async function manySeries(bench: Bench): Promise<Report> {
  const report: Report = {};
  for (const [index, count] of ROWS_PER_SERIES.map((rows) => Math.ceil(bench.rows / rows)).entries()) {
    const path = join(DATA, `series-${count}`);
    if (!existsSync(join(path, "_SUCCESS"))) await runScript("write_series.py", path, `${count}`);
    const forecasts = bench.spark
      .readParquet(path)
      .forecast("units", [m.theta(), m.ets()], { horizon: 12, key: "item" });
    if (index === 0) await drain(forecasts);
    const earlier = Math.max(...(await bench.stages()).map(({ stageId }) => stageId));
    bench.workerMegabytes();
    const seconds = await secondsOf(() => drain(forecasts));
    const stages = (await bench.stages()) as unknown as StageTimes[];
    const fitting = stages
      .filter(({ stageId }) => stageId > earlier)
      .reduce((a, b) => (b.executorRunTime > a.executorRunTime ? b : a));
    const millis = millisOf(fitting.completionTime) - millisOf(fitting.firstTaskLaunchedTime);
    report[`theta and ets, ${count} series`] = {
      s: rounded(seconds),
      "fitting s": rounded(millis / 1000),
      "its tasks": fitting.numTasks,
      "its busy cores": rounded(fitting.executorRunTime / millis),
      "worker MB": bench.workerMegabytes(),
    };
  }
  return report;
}
