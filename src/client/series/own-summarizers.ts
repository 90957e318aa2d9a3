// The summarizers that are made of the user's functions.
/* eslint-disable prefer-rest-params -- A rest parameter would be declared, and the compiler would pass a surplus. */
import { onlyReads } from "../../engine/boundary/only-reads.js";
import { packed } from "./functions.js";
import { make } from "./make-summarizer.js";
import { optionsObject } from "./options.js";
import type { DefineSummarizerArguments } from "./parameter-types.js";
import type { AnyRow, OneOrMany, ValueOf } from "./row-types.js";
import { fingerprinted, Summarizer, surplusIn } from "./summarizer.js";
import type { FittingResult } from "./type-checks.js";

type Returned<Types> = { -readonly [Name in keyof Types]: ValueOf<Types[Name]> | null };

export interface SummarizerDefinition<State, Column, Types, Result = unknown> extends Omit<
  DefineSummarizerArguments,
  "columns" | "returns"
> {
  /** Their values are the further arguments of `add`. A row in which one is missing is skipped. */
  readonly columns: OneOrMany<Column>;
  /** The names of the results, with their types. */
  readonly returns: Types;
  readonly init: () => State;
  readonly add: (state: State, ...values: AnyRow[string][]) => unknown;
  readonly merge: (state: State, later: State) => unknown;
  readonly result: (state: State) => Result;
}

/** A summarizer made of your functions, which works in every context. */
export function defineSummarizer<
  State,
  const Column extends string,
  const Types extends Record<string, string>,
  Result = unknown,
>(
  definition: SummarizerDefinition<State, Column, Types, Result> & FittingResult<Types, Result>,
): Summarizer<Returned<Types>, Column> {
  const given = optionsObject(definition, "defineSummarizer");
  const entries = Object.entries(given).map(
    ([name, value]) => [name, fingerprinted(value, `defineSummarizer's ${name}`)] as const,
  );
  const args = { ...Object.fromEntries(entries), resultOnlyReads: onlyReads(given.result) };
  return new Summarizer({
    name: "defineSummarizer",
    args,
    ignored: surplusIn(arguments, "defineSummarizer", ["definition"]),
  });
}

/** Calls a function of yours once for each group or window, with all of its values. */
export function overColumns<const Column extends string, const Types extends Record<string, string>, Result = unknown>(
  columns: OneOrMany<Column>,
  returns: Types,
  summarize: ((...columns: AnyRow[string][][]) => Result) & FittingResult<Types, Result>,
): Summarizer<Returned<Types>, Column> {
  return make(arguments, "overColumns", { columns, returns, function: packed(summarize, "overColumns's function") });
}
