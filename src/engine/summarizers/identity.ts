// The text by which a stored state names its summarizer. It is part of the stored format: see docs/state.md.
import { inputColumn } from "../parameters/input-columns.js";
import {
  type Arguments,
  type Declaration,
  isRecord,
  type Parameter,
  publicParameters,
} from "../parameters/parameters.js";
import { typeText } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";

/**
 * Such as `ewma(column="price":double, alpha=0.1)`. An argument that equals its default is left out, so that a new
 * parameter leaves the stored states valid.
 */
export function identityOf({ name, parameters }: Declaration, args: Arguments, input: Schema): string {
  const isNamed = typeof args.stateName === "string";
  const shown = publicParameters(parameters).flatMap(([option, parameter]) => {
    const value = args[option];
    if (value === undefined || value === null || (isNamed && parameter.type === "function")) return [];
    const text = argumentText(parameter, value, input);
    const isDefault = parameter.default !== undefined && text === argumentText(parameter, parameter.default, input);
    return isDefault ? [] : [`${option}=${text}`];
  });
  return `${name}(${shown.join(", ")})`;
}

/** What the client has noted of a user's function: a hash of its text, and of the values that it uses. */
export function fingerprintOf(packed: unknown): string {
  return String(isRecord(packed) && packed.fingerprint);
}

function argumentText(parameter: Parameter<unknown>, value: unknown, input: Schema): string {
  const { type, shape } = parameter;
  if (type === "function") return fingerprintOf(value);
  // As nanoseconds, so that "1d" is "24h". A word in place of a duration parses to nothing.
  if (type === "duration" || type === "durationOrZero")
    return String((parameter.parse(value, "") as bigint | number | undefined) ?? value).toLowerCase();
  const itemText = (item: unknown): string =>
    JSON.stringify(item) + (type === "column" ? `:${typeText(inputColumn(input, item as string, "").type)}` : "");
  return shape === "list" ? `[${[value].flat().map(itemText).join(",")}]` : itemText(value);
}
