// All declarations as plain data. The command line, the reference and the option types are made from it, and the build
// writes it to dist/catalog.json.
import { connectorFunctions } from "../../connectors/index.js";
import { writeWarp10 } from "../../connectors/warp10/sink.js";
import { MODELS } from "../../engine/models/index.js";
import { OPERATORS } from "../../engine/operators/index.js";
import {
  type Declaration,
  hasTextForm,
  isWorthTelling,
  type Parameters,
  publicParameters,
  type Shape,
  type TypeName,
} from "../../engine/parameters/parameters.js";
import { SOURCE_PARAMETERS } from "../../engine/plan/source.js";
import { type Signature, sqlFunctions } from "../../engine/sql/catalog.js";
import { snakeCase } from "../../engine/sql/spelling.js";
import { SUMMARIZERS } from "../../engine/summarizers/index.js";
import { READERS } from "../input/readers.js";
import { PLOT } from "../series/plot.js";
import { LINEAR_REGRESSION } from "../regression/regression.js";
import { saveAsTable, write, writeCsv, writeParquet } from "../series/writers.js";
import type { OperatorDeclaration } from "../../engine/operators/operator.js";
import { spell } from "../../engine/wording.js";
import { writeStream } from "../series/write-stream.js";

export interface CatalogParameter {
  readonly name: string;
  readonly type: TypeName;
  readonly shape: Shape;
  readonly required: boolean;
  /** Absent where there is none, where it is empty, and where it depends on the data. */
  readonly default?: unknown;
  readonly choices?: readonly string[];
  /** The members of an object or a window. */
  readonly fields?: readonly CatalogParameter[];
  readonly doc: string;
}

export interface CatalogEntry {
  readonly name: string;
  readonly description: string;
  /** What the series or tables that it takes are called. */
  readonly inputs: readonly string[];
  readonly parameters: readonly CatalogParameter[];
  /** Its table function, if it has one: what may follow the tables by position, and all that may by name. */
  readonly sql?: { readonly name: string; readonly positional: readonly string[]; readonly named: readonly string[] };
  /** Set where an operator cannot run on a stream: always, or only in the case `when`. */
  readonly streamLimit?: { readonly when?: string; readonly reason: string; readonly cure: string };
}

export interface CatalogSummarizer extends CatalogEntry {
  /** Whether SQL and the command line can write it. */
  readonly hasText: boolean;
}

export interface Catalog {
  /** It rises when a member is removed or changes its meaning, and not when one is added. */
  readonly formatVersion: number;
  readonly operators: readonly CatalogEntry[];
  readonly summarizers: readonly CatalogSummarizer[];
  readonly models: readonly CatalogEntry[];
  readonly readers: readonly CatalogEntry[];
  /** The parameters by which readers make a series of a table. */
  readonly sourceParameters: readonly CatalogParameter[];
  /** Writing, drawing and fitting. */
  readonly actions: readonly CatalogEntry[];
}

const SIGNATURES = new Map<string, Signature>([
  ...sqlFunctions().map((signature) => [signature.operator.name, signature] as const),
  ...connectorFunctions().map((signature) => [signature.connector.name, signature] as const),
]);

/** Every operator, summarizer, model and reader, with its parameters. `sparkflint/catalog.json` holds the same. */
export const catalog: Catalog = {
  formatVersion: 1,
  operators: OPERATORS.filter(isPublic).map((operator) => ({ ...callable(operator), ...streamLimitOf(operator) })),
  summarizers: SUMMARIZERS.filter(isPublic).map((summarizer) => ({
    ...entry(summarizer),
    hasText: hasTextForm(summarizer),
  })),
  models: MODELS.map((model) => entry(model)),
  readers: READERS.map(callable),
  sourceParameters: parameterList(SOURCE_PARAMETERS),
  actions: [writeParquet, writeCsv, write, saveAsTable, writeStream, writeWarp10, PLOT, LINEAR_REGRESSION].map(
    callable,
  ),
};

function isPublic({ internal }: Declaration): boolean {
  return !internal;
}

function entry({ name, description, parameters }: Declaration, inputs: readonly string[] = []): CatalogEntry {
  return { name, description, inputs: [...inputs], parameters: parameterList(parameters) };
}

function callable(declaration: Declaration & { readonly inputs: readonly string[] }): CatalogEntry {
  const signature = SIGNATURES.get(declaration.name);
  const sql = signature && {
    name: signature.name,
    positional: signature.positional.map(snakeCase),
    named: Object.keys(signature.parameters).map(snakeCase),
  };
  return { ...entry(declaration, declaration.inputs), ...(sql && { sql }) };
}

function streamLimitOf({ streamLimit }: OperatorDeclaration): Pick<CatalogEntry, "streamLimit"> {
  if (!streamLimit) return {};
  const { when, reason, cure } = streamLimit;
  return {
    streamLimit: { ...(when !== undefined && { when: spell(when) }), reason: spell(reason), cure: spell(cure) },
  };
}

/** Copies, so that a change to the catalog cannot reach the engine. */
function parameterList(declared: Parameters): CatalogParameter[] {
  return publicParameters(declared).map(
    ([name, { type, shape, required, default: fallback, choices, fields, doc }]) => ({
      name,
      type,
      shape,
      required,
      ...(isWorthTelling(fallback) && { default: structuredClone(fallback) }),
      ...(choices && { choices: [...choices] }),
      ...(fields && { fields: parameterList(fields) }),
      doc: doc ?? "",
    }),
  );
}
