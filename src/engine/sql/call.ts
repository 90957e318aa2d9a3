import { bindQuery } from "../plan/bind.js";
import type { OperatorDefinition } from "../operators/operator.js";
import { invalid, keyNames, type Arguments } from "../parameters/parameters.js";
import type { Plan } from "../plan/plan.js";
import { prepareSource } from "../plan/source.js";
import { fieldNames, type Schema, TIME } from "../types/schema.js";
import { withoutWarnings } from "../warnings.js";
import { namedArguments, type SqlArgument, type SqlCall, valuesOf } from "./arguments.js";
import { sqlFunctions, WINDOW_ARGUMENTS } from "./catalog.js";
import { spelledAsIn, warnOfAlikeNames, withNamesOf, withSharedNames } from "./column-case.js";
import { CallZone, timeKindOf } from "./time-zones.js";

export interface PlannedCall {
  readonly plan: Plan;
  /** The tables' columns, under the names by which the plan knows them. */
  readonly schemas: readonly Schema[];
  /** Whether the result's `time` is a TIMESTAMP_NTZ. */
  readonly isWallClock: boolean;
}

type Given = ReadonlyMap<string, SqlArgument>;

/** How the time column is read. */
const TIME_ARGUMENTS = ["timeColumn", "timeUnit", "dateFormat"];
const SOURCE_ARGUMENTS = [...TIME_ARGUMENTS, "timeZone", "begin", "end", "sequence", "invalidTimes"];

/** The plan that the TypeScript call of the same name would make. */
export function planOfCall(call: SqlCall): PlannedCall {
  const { function: called, session } = call;
  const { operator, positional } = sqlFunctions().find(({ name }) => name === called)!;
  if (call.schemas.length !== operator.inputs.length)
    throw invalid(`${called} takes ${operator.inputs.length} TABLE(...) arguments, but got ${call.schemas.length}.`);
  const own = Object.keys(operator.parameters).flatMap((name) => (name === "window" ? WINDOW_ARGUMENTS : [name]));
  const given = namedArguments(call, positional, [...own, ...(operator.inputs.length > 0 ? SOURCE_ARGUMENTS : [])]);
  const zone = new CallZone(session, given);
  const anyCase = !session.isCaseSensitive;

  const schemas = anyCase ? withOneSpelling(operator, given, call.schemas) : call.schemas;
  const sources = schemas.map((schema, input) => {
    const options = sourceOptions(given, schema, schemas, anyCase);
    const timeKind = timeKindOf(schema.find(({ name }) => name === options.timeColumn));
    return {
      timeKind,
      step: { kind: "source", input, options: { ...options, ...zone.optionsFor(timeKind) } } as const,
    };
  });

  let args = operatorArguments(called, operator, given, zone);
  // A window join summarizes its second table.
  const described = sources[operator.name === "windowJoin" ? 1 : 0]?.step;
  if (anyCase && described)
    args = withoutWarnings(() =>
      withNamesOf(prepareSource(described.options, "The source")(schemas[described.input]!).schema, args),
    );

  const plan: Plan = [
    ...sources.map(({ step }) => step),
    { kind: "call", operator: operator.name, args, inputs: [...schemas.keys()] },
  ];
  if (anyCase)
    warnOfAlikeNames(
      called,
      withoutWarnings(() => bindQuery({ plan, schemas })).result.schema,
      own.includes("rightAlias"),
    );
  const timeKinds = sources.map(({ timeKind }) => timeKind);
  return { plan, schemas, isWallClock: zone.keepsWallClock(called, timeKinds) };
}

/** Two tables meet in their keys, or in a merge in all their columns. */
function withOneSpelling(operator: OperatorDefinition, given: Given, schemas: readonly Schema[]): readonly Schema[] {
  const [first, second] = schemas;
  if (!first || !second) return schemas;
  const shared =
    operator.name === "merge" ? fieldNames(first) : keyNames.parse(given.get("key")?.value, `${operator.name}'s key`);
  return [first, withSharedNames(first, second, shared)];
}

function sourceOptions(given: Given, schema: Schema, all: readonly Schema[], anyCase: boolean): Arguments {
  // Of two tables only one may have the named column, as when the other is the result of another of these functions.
  const applies = (option: string): boolean => {
    const name = given.get(option)?.value;
    if (typeof name !== "string") return true;
    const has = (table: Schema): boolean =>
      fieldNames(table).includes(anyCase ? spelledAsIn(fieldNames(table), name) : name);
    return has(schema) || !all.some(has);
  };
  const names = [...(applies("timeColumn") ? TIME_ARGUMENTS : []), ...(applies("sequence") ? ["sequence"] : [])];
  const { timeColumn, ...others } = valuesOf(given, [...names, "invalidTimes"]);
  const options = { ...others, timeColumn: timeColumn ?? TIME };
  return anyCase ? withNamesOf(schema, options) : options;
}

function operatorArguments(called: string, operator: OperatorDefinition, given: Given, zone: CallZone): Arguments {
  const known = Object.keys(operator.parameters);
  const args = { ...valuesOf(given, known), ...zone.optionsAmong(known) };
  if ("window" in operator.parameters) {
    args.window = valuesOf(given, WINDOW_ARGUMENTS);
    if (!WINDOW_ARGUMENTS.some((name) => given.has(name)))
      throw invalid(`${called} needs a window: past =>, future =>, both, past_rows => or future_rows =>.`);
  }
  return args;
}
