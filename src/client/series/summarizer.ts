/* eslint-disable prefer-rest-params -- A rest parameter would be declared, and the compiler would pass a surplus. */
import { MIN_COUNT, summarizers as checkSummarizers } from "../../engine/summarizers/index.js";
import type { SummarizerSpec } from "../../engine/aggregation/aggregate.js";
import { fingerprint } from "./fingerprint.js";
import { surplusBeyond } from "./ignored.js";
import { pack } from "../../udf/closures/pack.js";
import type { Parcel } from "../../udf/closures/parcel.js";
import type { AllOf, AnyRow, ColumnOf, OneOrMany, OrNull, Prefixed, Resolved } from "./row-types.js";
import type { NumbersIn } from "./type-checks.js";
import * as p from "../../engine/parameters/parameters.js";
import { parseSummarizers as specsOfText } from "../../engine/sql/summarizer-text.js";

declare const types: unique symbol;

/**
 * A statistic, made by `summarizers`. It reads the columns `Reads` and makes `Results`. `Plain` is those without a
 * prefix, and `Numbers` notes the columns that must hold numbers.
 */
export class Summarizer<Results = AnyRow, Reads extends string = string, Plain = Results, Numbers = object> {
  declare readonly [types]: { results: Results; reads: Reads; numbers: Numbers };
  /** @internal */
  readonly spec: SummarizerSpec;

  /** @internal */
  constructor(spec: SummarizerSpec) {
    checkSummarizers.parse(spec, "The summarizer");
    this.spec = structuredClone(spec);
  }

  /** The same statistic with its columns named `<prefix>_<name>`. It replaces an earlier prefix. */
  prefix<const Prefix extends string>(prefix: Prefix): Summarizer<Prefixed<Plain, Prefix>, Reads, Plain, Numbers> {
    return new Summarizer(changed(this.spec, { prefix }, surplusIn(arguments, "prefix", ["prefix"])));
  }

  /** The same statistic with its one column named `name`. A prefix still goes before it. */
  as<const Name extends string>(
    name: Name,
  ): Summarizer<Named<Plain, `${PrefixOf<Results, Plain>}${Name}`>, Reads, Named<Plain, Name>, Numbers> {
    const as = p.newColumnName.parse(name, "as's name");
    return new Summarizer(changed(this.spec, { as }, surplusIn(arguments, "as", ["name"])));
  }

  /** The same statistic, with null results unless `n` rows count: they pass `where`, and no value that it reads is missing. */
  minCount(n: number): Summarizer<OrNull<Results>, Reads, OrNull<Plain>, Numbers> {
    const minCount = MIN_COUNT.parse(n, "minCount's n");
    return new Summarizer(changed(this.spec, { minCount }, surplusIn(arguments, "minCount", ["n"])));
  }

  /** The same statistic over only the rows for which `test` is true. */
  where<Row = AnyRow>(test: (row: Row) => boolean | null): Summarizer<Results, Reads, Plain, Numbers> {
    const where = [...(this.spec.where ?? []), fingerprinted(test, "where's function")];
    return new Summarizer(changed(this.spec, { where }, surplusIn(arguments, "where", ["test"])));
  }
}

/** A warning travels with the summarizer, and the engine tells it. */
function changed(spec: SummarizerSpec, changes: Partial<SummarizerSpec>, ignored: string | undefined): SummarizerSpec {
  return { ...spec, ...changes, ...(ignored && { ignored }) };
}

/** What to say if a call that makes a summarizer has more arguments than parameters. */
export function surplusIn(given: ArrayLike<unknown>, name: string, parameters: readonly string[]): string | undefined {
  // An options object that it does not take most likely means one of the methods.
  return surplusBeyond(parameters, name, Array.from(given), ["prefix", "where", "as", "minCount"])[0];
}

/** A function packed, with the hash by which a stored state knows it again. Anything else stays as it is. */
export function fingerprinted(given: unknown, role: string): unknown {
  if (typeof given !== "function") return given;
  const packed = pack(given, role);
  return { ...packed, fingerprint: fingerprint(packed.packed as Parcel) };
}

type Named<Plain, Name extends string> = Record<Name, Plain[keyof Plain]>;

/** With its underscore; empty where there is none. */
type PrefixOf<Results, Plain> = keyof Results extends keyof Plain
  ? ""
  : keyof Results extends `${infer Prefix}_${keyof Plain & string}`
    ? `${Prefix}_`
    : string;

export interface AnySummarizer<Reads extends string = string, Numbers = unknown> {
  readonly [types]: { results: unknown; reads: Reads; numbers: Numbers };
}

/** One or more summarizers that read only the columns of `Row`, and take numbers only from those that may hold them. */
export type SummarizersOf<Row> = OneOrMany<AnySummarizer<ColumnOf<Row>, NumbersIn<Row>>>;

type Members<Given> = Given extends readonly (infer Member)[] ? Member : Given;

type Declared<Given, Part extends "results" | "reads" | "numbers"> =
  Members<Given> extends infer One ? (One extends AnySummarizer ? One[typeof types][Part] : never) : never;

export type AllResults<Given> = AllOf<Declared<Given, "results">>;

export type AllReads<Given> = Declared<Given, "reads"> & string;

export type AllNumbers<Given> = AllOf<Declared<Given, "numbers">>;

export type ResultsOf<Row, Given> = Resolved<Row, AllResults<Given>>;

/** Summarizers as plain data. Anything else is left for the engine to refuse. */
export function toSpecs(given: unknown): unknown {
  if (Array.isArray(given)) return given.map(toSpecs);
  return given instanceof Summarizer ? given.spec : given;
}

/** Summarizers from their text in SQL and on the command line, such as `mean(price), count()`. */
export function parseSummarizers(text: string): Summarizer<AnyRow, never>[] {
  return specsOfText(p.text.parse(text, "parseSummarizers's text")).map((spec) => new Summarizer(spec));
}
