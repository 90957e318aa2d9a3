import { quote } from "../errors.js";
import { invalid } from "../parameters/parameters.js";
import { cast } from "./cast.js";
import { toChunks } from "./chunks.js";
import { keepColumns, deleteColumns, renameColumns } from "./columns.js";
import { repartition, coalesce } from "./partitions.js";
import { FUNCTION_OPERATORS } from "./function-operators.js";
import { JOIN_OPERATORS } from "./join-operators.js";
import { ROW_OPERATORS } from "./rows/index.js";
import { MODEL_OPERATORS } from "./model-operators.js";
import { SUMMARY_OPERATORS } from "./summary-operators.js";
import { TIME_OPERATORS } from "./time-operators.js";
import type { OperatorDefinition } from "./operator.js";

export const OPERATORS: readonly OperatorDefinition[] = [
  ...TIME_OPERATORS,
  ...JOIN_OPERATORS,
  ...SUMMARY_OPERATORS,
  ...ROW_OPERATORS,
  ...FUNCTION_OPERATORS,
  ...MODEL_OPERATORS,
  ...[keepColumns, deleteColumns, renameColumns, cast, repartition, coalesce, toChunks],
];

export function operatorNamed(name: string): OperatorDefinition {
  const found = OPERATORS.find((operator) => operator.name === name);
  if (found) return found;
  throw invalid(
    `There is no operator ${quote(name)}. Use one of ${OPERATORS.map((operator) => operator.name).join(", ")}.`,
  );
}
