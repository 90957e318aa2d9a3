import { summarizers as checkSummarizers } from "../engine/summarizers/index.js";
import type { SummarizerSpec } from "../engine/summarizers/summarizer.js";
import type { AllOf, AnyRow, ColumnOf, OneOrMany, Prefixed, Resolved } from "./row-types.js";

declare const types: unique symbol;

/** A statistic, made by `summarizers`. It makes the columns `Results` from the columns `Reads`. */
export class Summarizer<Results = AnyRow, Reads extends string = string> {
  declare readonly [types]: { results: Results; reads: Reads };

  /** @internal */
  constructor(readonly spec: SummarizerSpec) {
    checkSummarizers(spec, "The summarizer");
  }

  /** The same statistic with its columns named `<prefix>_<name>`. */
  prefix<const Prefix extends string>(prefix: Prefix): Summarizer<Prefixed<Results, Prefix>, Reads> {
    return new Summarizer({
      ...this.spec,
      prefix: this.spec.prefix === undefined ? prefix : `${prefix}_${this.spec.prefix}`,
    });
  }
}

/** One or more summarizers that read only the columns of `Row`. */
export type SummarizersOf<Row> = OneOrMany<Summarizer<unknown, ColumnOf<Row>>>;

type Members<Given> = Given extends readonly (infer Member)[] ? Member : Given;

type ResultsOfEach<One> = One extends Summarizer<infer Results, string> ? Results : never;

export type ResultsOf<Row, Given> = Resolved<Row, AllOf<ResultsOfEach<Members<Given>>>>;

/** Anything else is left for the engine to refuse. */
export function specsOf(given: unknown): unknown {
  if (Array.isArray(given)) return given.map(specsOf);
  return given instanceof Summarizer ? given.spec : given;
}
