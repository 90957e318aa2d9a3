import type { SameNames } from "./arguments.js";
import { overriddenOptions } from "./ignored.js";
import { optionsObject } from "./options.js";
import type { SummarizerArguments } from "./parameter-types.js";
import { Summarizer } from "./summarizer.js";

/** This compiles only where `positional` and `options` together have just the names that the summarizer declares. */
export function make<
  Results,
  Reads extends string,
  Name extends keyof SummarizerArguments,
  Positional extends keyof SummarizerArguments[Name],
  Options = Record<never, never>,
  Numbers = object,
>(
  name: Name,
  positional: Record<Positional, unknown> & SameNames<Options, Omit<SummarizerArguments[Name], Positional>>,
  options?: Options,
): Summarizer<Results, Reads, Results, Numbers> {
  const named = optionsObject(options, name);
  const [ignored] = overriddenOptions(name, named, positional);
  return new Summarizer({ name, args: { ...named, ...positional }, ...(ignored && { ignored }) });
}
