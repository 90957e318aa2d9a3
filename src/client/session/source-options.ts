import * as p from "../../engine/parameters/parameters.js";
import { SOURCE_PARAMETERS } from "../../engine/plan/source.js";
import { planArguments, type SameNames } from "../series/arguments.js";
import { optionsObject, splitOptions } from "../series/options.js";

/** Separates the options of a source, as JSON, from all the others. */
export function splitSourceOptions(given: unknown, owner: string): [source: p.Arguments, others: p.Arguments] {
  const [source, others] = splitOptions(SOURCE_PARAMETERS, optionsObject(given, owner));
  const declaration = { name: owner, parameters: SOURCE_PARAMETERS };
  return [planArguments(declaration, source), others];
}

/** Checks a reader's options. Those of a source stay JSON, for its plan. The compiler holds their type to `reader`. */
export function readerOptions<Declared extends p.Parameters, Options>(
  reader: p.Declaration<Declared>,
  given:
    | (Options & SameNames<Options, Omit<Declared, "paths" | "findsTime" | "timeCopy" | "stream" | "timeNeed">>)
    | undefined,
): { source: p.Arguments; parsed: p.Parsed<Omit<Declared, "paths">> } {
  const [source, others] = splitSourceOptions(given, reader.name);
  const options = Object.fromEntries(Object.entries(reader.parameters).filter(([name]) => name !== "paths"));
  const parsed = p.parseArguments(options, { ...source, ...others }, reader.name);
  return { source, parsed: parsed as p.Parsed<Omit<Declared, "paths">> };
}
