// The option `parameters`, by which a model runs with known coefficients.
import { quoteAll } from "../errors.js";
import * as p from "../parameters/parameters.js";

const byName = p.byName(p.finiteNumber);

export const GIVEN_PARAMETERS = p.optional<Map<string, number>>(
  {
    ...byName,
    parse: (value, role) =>
      p.isRecord(value)
        ? byName.parse(value, role)
        : p.refuse(value, role, "an object with a number for each parameter"),
  },
  "Every parameter that `fit` reports, so that none is estimated.",
);

/** The values of just these names, in their order. */
export function valuesNamed(given: ReadonlyMap<string, number>, names: readonly string[], model: string): Float64Array {
  const absent = names.filter((name) => !given.has(name));
  const unknown = [...given.keys()].filter((name) => !names.includes(name));
  if (absent.length + unknown.length === 0) return Float64Array.from(names, (name) => given.get(name)!);
  const problem = absent.length > 0 ? `lack ${quoteAll(absent)}` : `have no place for ${quoteAll(unknown)}`;
  throw p.invalid(`${model}'s parameters ${problem}. Give exactly ${quoteAll(names) || "none"}.`);
}

/** `ar1`, `ar2`… */
export function numbered(name: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${name}${index + 1}`);
}

export function named(names: readonly string[], values: ArrayLike<number>): Record<string, number> {
  return Object.fromEntries(names.map((name, index) => [name, values[index]!]));
}
