import { lag } from "./lag.js";
import type { OperatorDefinition } from "./operator.js";

/** The operators that relate rows to one another, or choose among them. */
export const ROW_OPERATORS: readonly OperatorDefinition[] = [lag];
