import * as p from "../plan/parameters.js";
import type { Schema } from "../types/schema.js";
import { max, min } from "./extremes.js";
import type { Summarizer, SummarizerDefinition } from "./summarizer.js";
import { count, mean, sum } from "./sums.js";
import { stddev, variance } from "./variance.js";

export const SUMMARIZERS: readonly SummarizerDefinition[] = [count, sum, mean, min, max, variance, stddev];

type Unbound = (input: Schema) => Summarizer[];

/** A summarizer or a list of them. */
export const summarizers: p.Parameter<Unbound> = (value, role) => {
  const specs: unknown[] = Array.isArray(value) ? value : [value];
  if (specs.length === 0) p.refuse(value, role, "at least one summarizer");
  const unbound = specs.map((spec) => summarizer(spec, role));
  return (input) => unbound.flatMap((bind) => bind(input));
};

const summarizer: p.Parameter<Unbound> = (spec, role) => {
  const definition = p.isRecord(spec) && SUMMARIZERS.find(({ name }) => name === spec.name);
  if (!definition || !p.isRecord(spec.args))
    return p.refuse(spec, role, 'a summarizer, such as summarizers.mean("price")');
  const bind = definition.prepare(spec.args);
  const prefix = p.optional(p.text)(spec.prefix, `${definition.name}'s prefix`);
  return (input) => [withPrefix(bind(input), prefix)];
};

function withPrefix(part: Summarizer, prefix: string | undefined): Summarizer {
  if (prefix === undefined) return part;
  return { ...part, fields: part.fields.map((column) => ({ ...column, name: `${prefix}_${column.name}` })) };
}
