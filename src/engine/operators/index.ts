import { quote } from "../errors.js";
import type { OperatorDefinition } from "./operator.js";
import { invalid } from "../parameters/parameters.js";
import { asofJoin, futureLeftJoin, leftJoin } from "./asof-join.js";
import { cast } from "./cast.js";
import { deleteColumns, keepColumns, renameColumns } from "./columns.js";
import { clock, randomClock } from "./clocks.js";
import { fill } from "./fill.js";
import { merge } from "./merge.js";
import { coalesce, repartition } from "./partitions.js";
import { resample } from "./resample.js";
import { shift } from "./shift.js";
import { groupByInterval, summarizeIntervals } from "./summarize-intervals.js";
import { addWindows, summarizeWindows } from "./summarize-windows.js";
import { toChunks } from "./chunks.js";
import { floorTime } from "./floor-time.js";
import { lag } from "./lag.js";
import { windowJoin } from "./window-join.js";
import { addSummaryColumns } from "./add-summary-columns.js";
import { deleteRows, keepRows } from "./keep-rows.js";
import { setTime } from "./set-time.js";
import { addColumns, addColumnsForCycle } from "./add-columns.js";
import { mapBatches } from "./map-batches.js";
import { mapSeries, timeByKey } from "./map-series.js";
import { groupByCycle, summarizeCycles } from "./summarize-cycles.js";
import { summarize } from "./summarize.js";
import { generate } from "./generate.js";

export const OPERATORS: readonly OperatorDefinition[] = [
  ...[clock, randomClock, generate],
  ...[leftJoin, futureLeftJoin, asofJoin, windowJoin, merge],
  ...[summarize, summarizeCycles, summarizeIntervals, resample, summarizeWindows, addSummaryColumns],
  ...[groupByCycle, groupByInterval, addWindows, toChunks],
  ...[shift, floorTime, lag, fill, keepColumns, deleteColumns, renameColumns, cast, repartition, coalesce],
  ...[keepRows, deleteRows, addColumns, addColumnsForCycle, setTime, mapBatches, timeByKey, mapSeries],
];

export function operatorNamed(name: string): OperatorDefinition {
  const found = OPERATORS.find((operator) => operator.name === name);
  if (found) return found;
  throw invalid(
    `There is no operator ${quote(name)}. Use one of ${OPERATORS.map((operator) => operator.name).join(", ")}.`,
  );
}
