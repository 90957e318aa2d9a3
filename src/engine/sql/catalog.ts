// The SQL face of a declaration: its table function's name, arguments and usage.
import { OPERATORS } from "../operators/index.js";
import type { OperatorDeclaration, OperatorDefinition } from "../operators/operator.js";
import {
  hasTextForm,
  isWorthTelling,
  type Parameter,
  type Parameters,
  publicParameters,
} from "../parameters/parameters.js";
import { SOURCE_PARAMETERS } from "../plan/source.js";
import { snakeCase, sqlFunctionName, sqlLiteral } from "./spelling.js";
import { LIVE_PARAMETERS, QUERY_PARAMETERS } from "../streams/options.js";
import { isNeverOnStreams } from "../operators/stream-limits.js";

export interface Signature {
  readonly name: string;
  /** All that may follow the tables, under their names in TypeScript. */
  readonly parameters: Parameters;
  /** The required ones, which may be given by position. */
  readonly positional: readonly string[];
  /** What DESCRIBE FUNCTION shows. */
  readonly usage: string;
}

/** A query chooses its own columns and bounds, and order is always checked. */
const NOT_IN_SQL: readonly string[] = ["columns", "expand", "isSorted"] satisfies (keyof typeof SOURCE_PARAMETERS)[];

/** How an operator's tables become series. */
export const TABLE_PARAMETERS: Parameters = Object.fromEntries(
  publicParameters(SOURCE_PARAMETERS).filter(([name]) => !NOT_IN_SQL.includes(name)),
);

/** The operators' table functions. The build puts their usage into the jar, which registers them without running Node. */
export function sqlFunctions(): (Signature & { readonly operator: OperatorDefinition })[] {
  return OPERATORS.filter(hasTextForm).map((operator) => ({
    ...describeFunction(
      operator,
      operator.inputs.length > 0 ? { ...TABLE_PARAMETERS, ...streamParametersOf(operator) } : {},
    ),
    operator,
  }));
}

/** One that can never run on a stream has none. */
export function streamParametersOf(operator: OperatorDeclaration): Parameters {
  return isNeverOnStreams(operator) ? {} : { ...LIVE_PARAMETERS, ...QUERY_PARAMETERS };
}

/** `more` are parameters that the function takes beside the declared ones. */
export function describeFunction(declaration: OperatorDeclaration, more: Parameters = {}): Signature {
  // SQL has no constant for a window, so each of its parts is an argument.
  const declared = publicParameters(declaration.parameters).flatMap(([name, parameter]) =>
    parameter.fields ? publicParameters(parameter.fields) : [[name, parameter] as const],
  );
  const all = [...declared, ...Object.entries(more).filter(([name]) => !Object.hasOwn(declaration.parameters, name))];
  const positional = all.filter(([, { required }]) => required).map(([name]) => name);
  const signature = [...declaration.inputs.map((input) => `TABLE(${input})`), ...positional.map(snakeCase)].join(", ");
  const lines = all.map(([name, parameter]) => `\n  ${snakeCase(name)} - ${explanation(parameter)}`);
  return {
    name: sqlFunctionName(declaration.name),
    parameters: Object.fromEntries(all),
    positional,
    usage: `_FUNC_(${signature}) - ${declaration.description}${lines.join("")}`,
  };
}

function explanation({ doc, type, choices, default: fallback }: Parameter<unknown>): string {
  const sentences = [doc];
  const values = type === "boolean" ? choices && [true, false, ...choices] : choices;
  if (values) sentences.push(`One of ${values.map(sqlLiteral).join(", ")}.`);
  if (isWorthTelling(fallback)) sentences.push(`By default ${sqlLiteral(fallback)}.`);
  return sentences.join(" ");
}
