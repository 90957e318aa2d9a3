import { quote } from "../errors.js";
import type { OperatorDefinition } from "../plan/operator.js";
import { invalid } from "../plan/parameters.js";
import { asofJoin, futureLeftJoin, leftJoin } from "./asof-join.js";
import { cast } from "./cast.js";
import { deleteColumns, keepColumns, renameColumns } from "./columns.js";
import { coalesce, repartition } from "./partitions.js";
import { summarizeWindows } from "./summarize-windows.js";

export const OPERATORS: readonly OperatorDefinition[] = [
  leftJoin,
  futureLeftJoin,
  asofJoin,
  summarizeWindows,
  keepColumns,
  deleteColumns,
  renameColumns,
  cast,
  repartition,
  coalesce,
];

export function operatorNamed(name: string): OperatorDefinition {
  const found = OPERATORS.find((operator) => operator.name === name);
  if (found) return found;
  throw invalid(
    `There is no operator ${quote(name)}. Use one of ${OPERATORS.map((operator) => operator.name).join(", ")}.`,
  );
}
