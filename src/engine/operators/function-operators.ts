import { addColumns, addColumnsForCycle } from "./add-columns.js";
import { evaluate, filter } from "./expressions.js";
import { generate } from "./generate.js";
import { keepRows, deleteRows } from "./keep-rows.js";
import { mapBatches } from "./map-batches.js";
import { timeByKey, mapSeries } from "./map-series.js";
import { setTime, setTimeBy } from "./set-time.js";
import type { OperatorDefinition } from "./operator.js";

/** The operators that run a function or an expression of the user's. */
export const FUNCTION_OPERATORS: readonly OperatorDefinition[] = [
  generate,
  keepRows,
  deleteRows,
  addColumns,
  addColumnsForCycle,
  setTime,
  setTimeBy,
  mapBatches,
  timeByKey,
  mapSeries,
  filter,
  evaluate,
];
