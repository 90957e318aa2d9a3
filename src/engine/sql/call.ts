import type { OperatorDefinition } from "../operators/operator.js";
import { type Arguments, invalid, keyNames, parseArguments } from "../parameters/parameters.js";
import { bindQuery } from "../plan/bind.js";
import { BROADCAST } from "../plan/broadcast-source.js";
import type { Plan } from "../plan/plan.js";
import { prepareSource } from "../plan/source.js";
import { fieldNames, type Schema, TIME } from "../types/schema.js";
import { withoutWarnings } from "../warnings.js";
import { type GivenArguments, givenValues, namedArguments, type SqlCall } from "./arguments.js";
import { sqlFunctions, streamParametersOf, TABLE_PARAMETERS } from "./catalog.js";
import { respelledColumns, spelledAsIn, warnOfAlikeNames, withSharedNames } from "./column-case.js";
import { inputOf, isBroadcast, tableCount, timeReadings } from "./inputs.js";
import { snakeCase } from "./spelling.js";
import { CallZone, type TimeKind, timeKind } from "./time-zones.js";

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
  const given = namedArguments(call, signature, tableCount(operator, call.schemas.length));
  const zone = new CallZone(session, given);
  const anyCase = !session.isCaseSensitive;

  const schemas = anyCase ? withOneSpelling(operator, given, call.schemas) : call.schemas;
  const timed = schemas.filter((_, input) => !isBroadcast(operator, input));
  const stream = streamOptions(called, operator, given);
  const sources = schemas.map((schema, input): { kind?: TimeKind; options: Arguments } => {
    if (isBroadcast(operator, input)) return { options: BROADCAST };
    const options = sourceOptions(given, schema, timed, anyCase);
    const kind = timeKind(schema.find(({ name }) => name === options.timeColumn));
    return { kind, options: withoutOwnBounds({ ...options, ...zone.optionsFor(kind), stream }, operator) };
  });

  let args = operatorArguments(
    called,
    operator,
    given,
    zone.optionsAmong(Object.keys(operator.parameters), sources[0]?.kind),
  );
  args = {
    ...args,
    ...timeReadings(
      operator,
      sources.map(({ options }) => options),
    ),
  };
  for (const [input, { options }] of sources.entries()) {
    const about = Object.entries(operator.parameters).filter(([name]) => inputOf(operator, name) === input);
    if (!anyCase || about.length === 0 || isBroadcast(operator, input)) continue;
    // The plan's warnings are told when it is described.
    const series = withoutWarnings(() => prepareSource(options, "The source")(schemas[input]!));
    args = respelledColumns(series.schema, Object.fromEntries(about), args);
  }
  // This bound is of the column that the call names, and not of `time`.
  if (operator.parameters.at?.type === "instant")
    args = { ...args, at: zone.bound("at", timeKind(schemas[0]!.find(({ name }) => name === args.column))) };

  const plan: Plan = [
    ...sources.map(({ options }, input) => ({ kind: "source", input, options }) as const),
    { kind: "call", operator: operator.name, args, inputs: [...schemas.keys()], fromSql: true },
  ];
  if (anyCase) {
    const result = withoutWarnings(() => bindQuery({ plan, schemas })).result.schema;
    warnOfAlikeNames(called, result, "rightAlias" in operator.parameters);
  }
  const timeKinds = sources.flatMap(({ kind }) => kind ?? []);
  return { plan, schemas, isWallClock: zone.keepsWallClock(called, timeKinds) };
}

/** The tables, with the columns in which they meet spelled as the first spells them. */
function withOneSpelling(
  operator: OperatorDefinition,
  given: GivenArguments,
  schemas: readonly Schema[],
): readonly Schema[] {
  const [first, ...others] = schemas;
  if (!first || others.length === 0) return schemas;
  const shared = operator.inputsShareColumns
    ? fieldNames(first)
    : keyNames.parse(given.get("key")?.value, `${operator.name}'s key`);
  return [first, ...others.map((other) => withSharedNames(first, other, shared))];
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

/** A batch ignores them, so one statement serves both. They are checked even so. */
function streamOptions(called: string, operator: OperatorDefinition, given: GivenArguments): Arguments | undefined {
  const parameters = streamParametersOf(operator);
  const options = givenValues(given, Object.keys(parameters));
  parseArguments(parameters, options, called);
  return Object.values(options).some((value) => value !== undefined) ? options : undefined;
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
    // A choice, such as a window's `closed`, only qualifies the other parts.
    const main = parts.filter((part) => !fields[part]!.choices);
    if (required && !main.some((part) => given.has(part)))
      throw invalid(`${called} needs a ${name}. Give ${main.map((part) => `${snakeCase(part)} =>`).join(" or ")}.`);
    args[name] = givenValues(given, parts);
  }
  return args;
}
