import { leftJoin, futureLeftJoin, asofJoin } from "./asof-join.js";
import { merge } from "./merge.js";
import { windowJoin } from "./window-join.js";
import type { OperatorDefinition } from "./operator.js";

/** The operators with several inputs. */
export const JOIN_OPERATORS: readonly OperatorDefinition[] = [leftJoin, futureLeftJoin, asofJoin, windowJoin, merge];
