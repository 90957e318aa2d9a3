import { OPERATORS } from "../operators/index.js";
import type { OperatorDefinition } from "../operators/operator.js";
import { snakeCase } from "./names.js";
import { type Declaration, hasTextForm } from "../parameters/parameters.js";

export const WINDOW_ARGUMENTS = ["past", "future", "pastRows", "futureRows"];

export interface Signature {
  readonly name: string;
  /** The arguments that have no default, which may be given by position, after the tables. */
  readonly positional: readonly string[];
  readonly usage: string;
}

type Callable = Declaration & { readonly inputs: number };

/** The table functions. The build puts their names and usage into the jar, which registers them without running Node. */
export function sqlFunctions(): (Signature & { readonly operator: OperatorDefinition })[] {
  return OPERATORS.filter(hasTextForm).map((operator) => ({
    ...describeFunction({ ...operator, inputs: operator.inputs.length }, operator.description),
    operator,
  }));
}

export function describeFunction(callable: Callable, description: string): Signature {
  const names = Object.keys(callable.parameters);
  const positional = names.filter((name) => name !== "window" && callable.parameters[name]!.required);
  const options = names
    .filter((name) => !positional.includes(name))
    .flatMap((name) => (name === "window" ? WINDOW_ARGUMENTS : [name]));
  const signature = [...Array<string>(callable.inputs).fill("TABLE(...)"), ...positional.map(snakeCase)].join(", ");
  const more = options.length > 0 ? ` Named arguments: ${options.map(snakeCase).join(", ")}.` : "";
  return {
    name: `flint_${snakeCase(callable.name)}`,
    positional,
    usage: `_FUNC_(${signature}) - ${description}${more}`,
  };
}
