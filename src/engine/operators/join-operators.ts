import { leftJoin, futureLeftJoin, asofJoin } from "./asof-join.js";
import { asKnownAt } from "./as-known-at.js";
import { lookup } from "./lookup.js";
import { overlapJoin } from "./overlap-join.js";
import { merge } from "./merge.js";
import { windowJoin } from "./window-join.js";
import type { OperatorDefinition } from "./operator.js";

/** The operators that join series, and that choose among revisions. */
export const JOIN_OPERATORS: readonly OperatorDefinition[] = [
  leftJoin,
  futureLeftJoin,
  asofJoin,
  windowJoin,
  overlapJoin,
  lookup,
  merge,
  asKnownAt,
];
