import { quote } from "../errors.js";
import type { OperatorDefinition } from "./operator.js";
import { invalid } from "../parameters/parameters.js";
import { asofJoin, futureLeftJoin, leftJoin } from "./asof-join.js";
import { cast } from "./cast.js";
import { deleteColumns, keepColumns, renameColumns } from "./columns.js";
import { clock, generate, randomClock } from "./clocks.js";
import { fill } from "./fill.js";
import { merge } from "./merge.js";
import { coalesce, repartition } from "./partitions.js";
import { resample } from "./resample.js";
import { addColumns, addColumnsForCycle, deleteRows, keepRows, setTime } from "./row-functions.js";
import { lag, shift } from "./shift.js";
import { groupByCycle, summarize, summarizeCycles } from "./summarize-groups.js";
import { groupByInterval, summarizeIntervals } from "./summarize-intervals.js";
import { addSummaryColumns, addWindows, summarizeWindows, windowJoin } from "./summarize-windows.js";
import { mapBatches, mapSeries, timeByKey } from "./table-functions.js";
import { toChunks } from "./chunks.js";
import { floorTime } from "./floor-time.js";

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
