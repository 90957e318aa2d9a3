// JavaScript drops an argument too many in silence, and a read of an option ignores the other ones. Released programs
// may rely on either, so both stay ignored, with a warning.
import { parseExpressionAt } from "acorn";
import type { Function as FunctionNode, ObjectExpression, Pattern, Property } from "estree";
import { quote } from "../../engine/errors.js";
import { didYouMean, nearestName } from "../../engine/nearest-name.js";
import { type Arguments, isRecord } from "../../engine/parameters/parameters.js";

export type Callable = (this: unknown, ...args: unknown[]) => unknown;

const declared = new WeakMap<Callable, readonly string[] | undefined>();

/** The names of a function's parameters, from its text. Undefined where it takes any number. */
function parameterNames(subject: Callable): readonly string[] | undefined {
  if (declared.has(subject)) return declared.get(subject);
  const nameOf = (param: Pattern): string =>
    param.type === "AssignmentPattern" ? nameOf(param.left) : param.type === "Identifier" ? param.name : "options";
  const params = parse(Function.prototype.toString.call(subject));
  declared.set(subject, params?.some(({ type }) => type === "RestElement") ? undefined : params?.map(nameOf));
  return declared.get(subject);
}

/** Undefined for a function that some tool has wrapped, and that has no text of its own. */
function parse(text: string): Pattern[] | undefined {
  // A method's text is no expression until it stands in an object.
  const member = /^(async )?function\b/.test(text) ? `f: ${text}` : text;
  try {
    const object = parseExpressionAt(`{${member}}`, 0, { ecmaVersion: "latest", checkPrivateFields: false });
    return (((object as ObjectExpression).properties[0] as Property).value as FunctionNode).params;
  } catch {
    return undefined;
  }
}

const isGiven = (value: unknown): boolean => value !== undefined && value !== null;

/** What to say of the arguments that a function does not declare. */
export function surplusOf(name: string, subject: Callable, args: readonly unknown[]): string[] {
  // `length` leaves out parameters with defaults, so only the text can confirm it.
  const names = args.slice(subject.length).some(isGiven) ? parameterNames(subject) : undefined;
  return names ? surplusBeyond(names, name, args) : [];
}

/** The same, given the names of its parameters. `methods` are those that its result has. */
export function surplusBeyond(
  names: readonly string[],
  name: string,
  args: readonly unknown[],
  methods: readonly string[] = [],
): string[] {
  const surplus = args.slice(names.length).find(isGiven);
  if (surplus === undefined) return [];
  const [option] = isRecord(surplus) && Object.getPrototypeOf(surplus) === Object.prototype ? Object.keys(surplus) : [];
  const method = option === undefined ? undefined : nearestName(option, methods);
  const what = option === undefined ? "an argument too many" : `an argument too many, with the option ${quote(option)}`;
  return [
    `${name} ignores ${what}. Call it as ${name}(${names.join(", ")}).${method ? ` Did you mean .${method}(…)?` : ""}`,
  ];
}

/** What to say of each option that is not among the known ones. */
export function unknownOptions(owner: string, options: unknown, known: readonly string[]): string[] {
  return Object.entries(isRecord(options) ? options : {})
    .filter(([name, value]) => value !== undefined && !known.includes(name))
    .map(([name]) => `${owner} ignores the option ${quote(name)}.${didYouMean(name, known)}`);
}

/** The same for options that contradict the positional argument of their name, which wins. */
export function overriddenOptions(owner: string, options: Arguments, positional: Arguments): string[] {
  return Object.entries(options)
    .filter(([name, value]) => value !== undefined && Object.hasOwn(positional, name) && value !== positional[name])
    .map(
      ([name]) => `${owner} ignores the option ${quote(name)}. It takes ${name} as an argument, before the options.`,
    );
}
