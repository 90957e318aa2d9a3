import { quote } from "../errors.js";
import { MODELS } from "../models/index.js";
import type { ModelSpec } from "../models/model.js";
import { invalid } from "../parameters/parameters.js";
import { repeatedNames } from "../types/schema.js";
import { spelledAs } from "./spelling.js";
import { Tokens } from "./tokens.js";

const NAMES = MODELS.map(({ name }) => name);

/** Reads text such as `auto_ets(), arima([0, 1, 1], seasonal => [0, 1, 1], as => airline)`. */
export function parseModels(text: string): ModelSpec[] {
  const tokens = new Tokens(text, "models");
  return tokens.listToEnd(() => readModel(tokens, 0));
}

function readModel(tokens: Tokens, depth: number): ModelSpec {
  const name = spelledAs(tokens.peek() ?? "", NAMES);
  const { parameters } = MODELS[NAMES.indexOf(name)] ?? tokens.fail(`one of ${NAMES.join(", ")}`);
  tokens.take();
  if (!tokens.accept("(")) tokens.fail('"("');
  const declared = Object.keys(parameters);
  const named: [string, unknown][] = [];
  const positional: unknown[] = [];
  tokens.listUntil(")", () => {
    if (tokens.peek(1) !== "=>") return positional.push(tokens.value(depth, readCall));
    const written = tokens.take();
    tokens.take();
    // Only their case tells d from D.
    const option = declared.includes(written) ? written : spelledAs(written, [...declared, "as"]);
    return named.push([option, tokens.value(depth, readCall)]);
  });
  // An average takes its members as a list, or one after another.
  const takesMembers = Object.values(parameters)[0]?.type === "model" && positional.length > 0;
  const given = takesMembers ? [positional.flat()] : positional;
  const all = [...given.map((value, at) => [declared[at]!, value] as const), ...named];
  if (given.length > declared.length || repeatedNames(all.map(([option]) => option)).length > 0)
    throw invalid(
      `${name} in ${quote(tokens.text)} has too many arguments. It takes ${declared.join(", ") || "none"}.`,
    );
  const { as, ...args } = Object.fromEntries(all);
  // The engine checks the name, as it does the arguments.
  return { name, args, as: as as string | undefined };
}

/** A model, or `map(ar1, 0.5, ma1, 0.2)` for an object. */
function readCall(tokens: Tokens, depth: number): unknown {
  if (tokens.peek()?.toLowerCase() !== "map") return readModel(tokens, depth);
  tokens.take();
  tokens.take();
  const entries = tokens.listUntil(")", (): [string, unknown] => {
    const name = tokens.value(depth, readCall);
    if (typeof name !== "string" || !tokens.accept(",")) tokens.fail('a name, "," and its value');
    return [name, tokens.value(depth, readCall)];
  });
  const [repeated] = repeatedNames(entries.map(([name]) => name));
  if (repeated !== undefined)
    throw invalid(`A map in ${quote(tokens.text)} has ${quote(repeated)} twice. Give it once.`);
  return Object.fromEntries(entries);
}
