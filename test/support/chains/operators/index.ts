// Every slow version that a file of this folder exports joins the chains, under the name of its export.
import { isSlowOperator, type SlowOperator } from "./operator.js";

const files = import.meta.glob<Record<string, unknown>>(["./**/*.ts", "!./index.ts"], { eager: true });

/** By the engine's names. */
export const SLOW_OPERATORS: Readonly<Record<string, SlowOperator>> = Object.fromEntries(
  Object.values(files)
    .flatMap((exports) => Object.entries(exports))
    .filter((entry): entry is [string, SlowOperator] => isSlowOperator(entry[1])),
);
