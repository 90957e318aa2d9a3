import type { SameNames } from "./arguments.js";
import { overriddenOptions } from "./ignored.js";
import { optionsObject } from "./options.js";
import type { SummarizerArguments } from "./parameter-types.js";
import { Summarizer, surplusIn } from "./summarizer.js";

/**
 * `given` is all that the user's call had, for a warning of an argument too many. This compiles only where `positional`
 * and `options` together have just the names that the summarizer declares.
 */
export function make<
  Results,
  Reads extends string,
  Name extends keyof SummarizerArguments,
  Positional extends keyof SummarizerArguments[Name],
  Options = Record<never, never>,
  Numbers = object,
>(
  given: ArrayLike<unknown>,
  name: Name,
  positional: Record<Positional, unknown> & SameNames<Options, Omit<SummarizerArguments[Name], Positional>>,
  ...options: [options?: Options]
): Summarizer<Results, Reads, Results, Numbers> {
  const named = optionsObject(options[0], name);
  const parameters = [...Object.keys(positional), ...options.map(() => "options")];
  const ignored = surplusIn(given, name, parameters) ?? overriddenOptions(name, named, positional)[0];
  return new Summarizer({ name, args: { ...named, ...positional }, ...(ignored && { ignored }) });
}
