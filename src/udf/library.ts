// What a module that runs in the workers can import from "sparkflint".
import type { Vector } from "apache-arrow";

interface Signature {
  /** The result's type, as Spark DDL. */
  readonly returns: string;
  /** The arguments' types. With them, a call must have this many, and Spark casts each. */
  readonly args?: readonly string[];
  /** Gives null, without a call, for a row with a null argument. */
  readonly skipNulls?: boolean;
  /** For DESCRIBE FUNCTION. */
  readonly description?: string;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- SQL decides the arguments' types. */
export type FunctionDefinition =
  | (Signature & { readonly row: (...values: any[]) => unknown; readonly batch?: never })
  | (Signature & { readonly batch: (...columns: Vector[]) => Iterable<unknown>; readonly row?: never });
/* eslint-enable @typescript-eslint/no-explicit-any */

/** Of the registry of symbols, as the module may have another copy of this file. */
export const DEFINED = Symbol.for("sparkflint.function");

/** Marks an export of a module as a SQL function. Its name is `name`, or else the export's. */
export function defineFunction<const Definition extends FunctionDefinition & { readonly name?: string }>(
  definition: Definition,
): Definition {
  return Object.defineProperty({ ...definition }, DEFINED, { value: true });
}
