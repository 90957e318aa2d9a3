import type { OperatorDefinition } from "../operators/operator.js";
import { type Arguments, invalid, keyNames } from "../parameters/parameters.js";
import { bindQuery } from "../plan/bind.js";
import type { Plan } from "../plan/plan.js";
import { prepareSource } from "../plan/source.js";
import { fieldNames, type Schema, TIME } from "../types/schema.js";
import { withoutWarnings } from "../warnings.js";
import { type GivenArguments, givenValues, namedArguments, type SqlCall } from "./arguments.js";
import { sqlFunctions, TABLE_PARAMETERS } from "./catalog.js";
import { respelledColumns, spelledAsIn, warnOfAlikeNames, withSharedNames } from "./column-case.js";
import { snakeCase } from "./spelling.js";
import { CallZone, timeKind } from "./time-zones.js";

export interface PlannedCall {
  readonly plan: Plan;
  /** The tables' columns, under the names by which the plan knows them. */
  readonly schemas: readonly Schema[];
  /** Whether the result's `time` is a TIMESTAMP_NTZ. */
  readonly isWallClock: boolean;
}

/** The plan that the TypeScript call of the same name would make. */
export function planOfCall(call: SqlCall): PlannedCall {
  const { function: called, session } = call;
  const { operator, ...signature } = sqlFunctions().find(({ name }) => name === called)!;
  const given = namedArguments(call, signature, operator.inputs.length);
  const zone = new CallZone(session, given);
  const anyCase = !session.isCaseSensitive;

  const schemas = anyCase ? withOneSpelling(operator, given, call.schemas) : call.schemas;
  const sources = schemas.map((schema) => {
    const options = sourceOptions(given, schema, schemas, anyCase);
    const kind = timeKind(schema.find(({ name }) => name === options.timeColumn));
    return { kind, options: withoutOwnBounds({ ...options, ...zone.optionsFor(kind) }, operator) };
  });

  let args = operatorArguments(
    called,
    operator,
    given,
    zone.optionsAmong(Object.keys(operator.parameters), sources[0]?.kind),
  );
  if (anyCase && sources.length > 0) {
    const input = operator.columnsFrom === undefined ? 0 : operator.inputs.indexOf(operator.columnsFrom);
    // The plan's warnings are told when it is described.
    const series = withoutWarnings(() => prepareSource(sources[input]!.options, "The source")(schemas[input]!));
    args = respelledColumns(series.schema, operator.parameters, args);
  }

  const plan: Plan = [
    ...sources.map(({ options }, input) => ({ kind: "source", input, options }) as const),
    { kind: "call", operator: operator.name, args, inputs: [...schemas.keys()], fromSql: true },
  ];
  if (anyCase) {
    const result = withoutWarnings(() => bindQuery({ plan, schemas })).result.schema;
    warnOfAlikeNames(called, result, "rightAlias" in operator.parameters);
  }
  const timeKinds = sources.map(({ kind }) => kind);
  return { plan, schemas, isWallClock: zone.keepsWallClock(called, timeKinds) };
}

/** The tables, with the columns in which they meet spelled as the first spells them. */
function withOneSpelling(
  operator: OperatorDefinition,
  given: GivenArguments,
  schemas: readonly Schema[],
): readonly Schema[] {
  const [first, second] = schemas;
  if (!first || !second) return schemas;
  const shared = operator.inputsShareColumns
    ? fieldNames(first)
    : keyNames.parse(given.get("key")?.value, `${operator.name}'s key`);
  return [first, withSharedNames(first, second, shared)];
}

/** Of two tables only one may have a named column, as when the other is the result of another of these functions. */
function sourceOptions(given: GivenArguments, schema: Schema, all: readonly Schema[], anyCase: boolean): Arguments {
  const isForOtherTable = (option: string): boolean => {
    const name = given.get(option)?.value;
    if (typeof name !== "string") return false;
    const has = (table: Schema): boolean =>
      fieldNames(table).includes(anyCase ? spelledAsIn(fieldNames(table), name) : name);
    return !has(schema) && all.some(has);
  };
  const leftOut = [
    ...(isForOtherTable("timeColumn") ? ["timeColumn", "timeUnit", "dateFormat"] : []),
    ...(isForOtherTable("sequence") ? ["sequence"] : []),
  ];
  const names = Object.keys(TABLE_PARAMETERS).filter((name) => !leftOut.includes(name));
  const { timeColumn, ...others } = givenValues(given, names);
  const options = { ...others, timeColumn: timeColumn ?? TIME };
  return anyCase ? respelledColumns(schema, TABLE_PARAMETERS, options) : options;
}

/** Where `begin` and `end` are the operator's own, its table does without them, and so can be fused with the call in it. */
function withoutOwnBounds(options: Arguments, { parameters }: OperatorDefinition): Arguments {
  return "begin" in parameters && "end" in parameters ? { ...options, begin: undefined, end: undefined } : options;
}

function operatorArguments(
  called: string,
  { parameters }: OperatorDefinition,
  given: GivenArguments,
  zoneOptions: Arguments,
): Arguments {
  const args = { ...givenValues(given, Object.keys(parameters)), ...zoneOptions };
  for (const [name, { fields, required }] of Object.entries(parameters)) {
    if (!fields) continue;
    const parts = Object.keys(fields);
    if (required && !parts.some((part) => given.has(part)))
      throw invalid(`${called} needs a ${name}. Give ${parts.map((part) => `${snakeCase(part)} =>`).join(" or ")}.`);
    args[name] = givenValues(given, parts);
  }
  return args;
}
