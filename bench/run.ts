// npm run bench -- [--rows N] [--only SECTION] [--job NAME] [--conf KEY=VALUE]. docs/performance.md has the method.
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { Bench, makeClassArchive, type Report } from "./bench.js";
import { expressions } from "./expressions.js";
import { manySeries } from "./forecasting.js";
import { gridsBesideResample } from "./grids.js";
import { startUp, throughSql } from "./interfaces.js";
import { JOBS } from "./jobs.js";
import { onIntervals, onRevisedRows } from "./joins.js";
import { localBesidePolars, localTenTimes } from "./local.js";
import { oneNight } from "./nightly.js";
import { fromPythonPackage } from "./python-package.js";
import { partsOfAJoin } from "./questions.js";
import { coldRuns, fromPyspark } from "./first-runs.js";
import { rowOperators } from "./row-operators.js";
import { manyKeysAndColumns, otherShapes, tenTimesTheRows } from "./shapes.js";
import { streamDelay, streamThroughput } from "./streams.js";
import { againstBaselines } from "./targets.js";
import { lineFormat, otherFormats } from "./connectors.js";

const SECTIONS: Record<string, (bench: Bench) => Promise<Report>> = {
  "start-up": startUp,
  sorted: (bench) => againstBaselines(bench, "pyarrow sorted", flags.job),
  shuffled: (bench) => againstBaselines(bench, "pyarrow shuffled", flags.job),
  lake: (bench) => againstBaselines(bench, "pyarrow lake", flags.job),
  questions: partsOfAJoin,
  cold: coldRuns,
  pyspark: fromPyspark,
  python: fromPythonPackage,
  sql: throughSql,
  size: tenTimesTheRows,
  shapes: otherShapes,
  extremes: manyKeysAndColumns,
  rows: rowOperators,
  formats: otherFormats,
  warp10: lineFormat,
  revised: onRevisedRows,
  intervals: onIntervals,
  night: oneNight,
  stream: streamThroughput,
  "stream-delay": streamDelay,
  grids: gridsBesideResample,
  forecast: manySeries,
  expressions,
  local: localBesidePolars,
  "local-size": localTenTimes,
  skewed: (bench) => againstBaselines(bench, "pyarrow skewed", flags.job),
};

const { values: flags } = parseArgs({
  options: {
    rows: { type: "string", default: "10000000" },
    only: { type: "string", multiple: true, default: Object.keys(SECTIONS) },
    job: { type: "string", multiple: true, default: Object.keys(JOBS) },
    conf: { type: "string", multiple: true, default: [] },
  },
});
const unknown = flags.only.find((name) => !(name in SECTIONS));
if (unknown) throw new Error(`There is no section ${unknown}. Name one of ${Object.keys(SECTIONS).join(", ")}.`);

const conf = Object.fromEntries(flags.conf.map((pair) => pair.split(/=(.*)/s, 2) as [string, string]));
await makeClassArchive();
await using bench = await Bench.start(Number(flags.rows), conf);
const { version } = (await bench.spark.sql<{ version: string }>("SELECT split(version(), ' ')[0] AS version").first())!;
console.log(
  `${bench.rows.toLocaleString("en")} rows a table; Spark ${version}; ${cpus().length} × ${cpus()[0]!.model}`,
);
for (const name of flags.only) {
  console.log(`\n${name}`);
  console.table(await SECTIONS[name]!(bench));
}
