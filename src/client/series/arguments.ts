// From the arguments of a call to the JSON of its plan, by the types that their parameters declare.
import { type Arguments, type Declaration, isRecord, type Parameter } from "../../engine/parameters/parameters.js";
import { formatInstant } from "../../engine/time/calendar.js";
import { instantOf } from "../../engine/values/build-column.js";
import { pack } from "../../udf/closures/pack.js";
import { eachColumn, packed } from "./functions.js";
import { toSpecs } from "./summarizer.js";

/** What does not fit its parameter is left as it is, for the engine to refuse. */
export function planArguments(
  { name: owner, parameters }: Pick<Declaration, "name" | "parameters">,
  args: Arguments,
): Arguments {
  const converted = Object.entries(args).map(([name, value]) => {
    const parameter = Object.hasOwn(parameters, name) ? parameters[name] : undefined;
    if (!parameter || value === undefined) return [name, value];
    if (parameter.shape !== "map" || !isRecord(value)) return [name, toJson(parameter, value, `${owner}'s ${name}`)];
    return [name, eachColumn(value, (member, key) => toJson(parameter, member, `${owner}'s "${key}"`))];
  });
  return Object.fromEntries(converted) as Arguments;
}

function toJson({ type }: Parameter<unknown>, value: unknown, role: string): unknown {
  switch (type) {
    case "instant":
      return instantText(value);
    case "summarizer":
      return toSpecs(value);
    case "function":
      return packed(value, role);
    case "typedFunction":
      return Array.isArray(value) ? value.map((part) => packed(part, role)) : value;
    case "value":
      return pack(value, role);
    default:
      return value;
  }
}

function instantText(value: unknown): unknown {
  const nanos = typeof value === "string" ? undefined : instantOf(value);
  return nanos === undefined ? value : `${formatInstant(nanos)}Z`;
}

/** `unknown` where a method's options have just the declared names. Else no options fit it, and the compiler says why. */
export type SameNames<Options, Declared> = [Exclude<keyof Options, keyof Declared>] extends [never]
  ? [Exclude<keyof Declared, keyof Options>] extends [never]
    ? unknown
    : { lacksDeclaredOption: Exclude<keyof Declared, keyof Options> }
  : { hasUndeclaredOption: Exclude<keyof Options, keyof Declared> };
