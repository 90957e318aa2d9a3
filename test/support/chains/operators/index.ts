import { clock } from "./clocks.js";
import { cache, cast, coalesce, deleteColumns, keepColumns, renameColumns, repartition } from "./columns.js";
import * as functions from "./functions.js";
import * as groups from "./groups.js";
import * as joins from "./joins.js";
import * as moving from "./moving.js";
import type { SlowOperator } from "./operator.js";
import * as windows from "./windows.js";

/** By the engine's names. */
export const SLOW_OPERATORS: Readonly<Record<string, SlowOperator>> = {
  ...{ keepColumns, deleteColumns, renameColumns, cast, repartition, coalesce, cache, clock },
  ...moving,
  ...windows,
  ...joins,
  ...groups,
  ...functions,
};
