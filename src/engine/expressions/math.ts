// The functions of numbers.
import { scaledInteger } from "../columns/decimal.js";
import { isFloating, isIntegral, isNumeric } from "../types/data-type.js";
import { cast, failOverflow, rescaled, wholeParts } from "./casts.js";
import { eachOutside, type Integers } from "./kernels/integers.js";
import { doubles, mapDoubles } from "./kernels/vector.js";
import { MOST_DIGITS } from "./syntax/literals.js";
import { type Outcome, strict, type Term, type Traits, Unsupported } from "./term.js";
import { decimalType, digitsOf, isDecimal, rangeOf, refuseTypes } from "./types.js";

export function asDouble(term: Term): Term {
  return isNumeric(term.type) || term.type === "void" ? cast(term, "double") : refuseTypes([term]);
}

export function ofDouble(term: Term, compute: (value: number) => number, traits?: Traits): Term {
  return strict<[Float64Array]>("double", [asDouble(term)], ([values]) => mapDoubles(values, compute), traits);
}

/** Null where an argument is zero or negative. */
export function logarithm(terms: readonly Term[], compute: (x: number, y: number) => number, traits?: Traits): Term {
  const kernel = (operands: Float64Array[], outcome: Outcome): Float64Array => {
    const [xs, ys, result] = [operands[0]!, operands.at(-1)!, doubles(outcome.length)];
    for (let row = 0; row < result.length; row++) {
      if (xs[row]! <= 0 || ys[row]! <= 0) outcome.setNull(row);
      result[row] = compute(xs[row]!, ys[row]!);
    }
    return result;
  };
  return strict("double", terms.map(asDouble), kernel, traits);
}

/** V8 and Java have the same logarithm and exponential, from fdlibm. But V8 gives e¹ a case of its own. */
export function exponential(value: number): number {
  return value === 1 ? 2.7182818284590455 : Math.exp(value);
}

/** V8's powers are not all fdlibm's, but a square is one multiplication in both. */
export function power(base: Term, exponent: Term): Term {
  const operands = [asDouble(base), asDouble(exponent)] as const;
  if (operands[1].constant?.value === 2)
    return ofDouble(base, (value) => value * value, { mayDiffer: operands[1].mayDiffer === true });
  const kernel = ([xs, ys]: [Float64Array, Float64Array]): Float64Array => xs.map((x, row) => x ** ys[row]!);
  return strict("double", operands, kernel, { mayDiffer: true });
}

/** A decimal gives a decimal, and all else a long. */
export function whole(term: Term, rounding: "floor" | "ceiling"): Term {
  if (isIntegral(term.type)) return cast(term, "long");
  if (!isDecimal(term.type)) {
    const round = rounding === "floor" ? Math.floor : Math.ceil;
    return strict<[Float64Array]>("long", [asDouble(term)], ([values]) => wholeParts(mapDoubles(values, round)));
  }
  const { precision, scale } = digitsOf(term.type);
  const type = scale === 0 ? term.type : decimalType({ precision: precision - scale + 1, scale: 0 });
  return strict<[Integers]>(type, [term], ([values]) => rescaled(values, -scale, rounding));
}

/** A half goes away from zero. */
export function rounded(term: Term, decimals?: Term): Term {
  const given = decimals ? decimals.constant?.value : 0n;
  if (typeof given !== "bigint" || (decimals && !isIntegral(decimals.type)) || Math.abs(Number(given)) > MOST_DIGITS)
    throw new Unsupported(`unless its decimals are a constant integer, up to ${MOST_DIGITS}`);
  const places = Number(given);
  if (isFloating(term.type)) return roundedFloating(term, places);
  if (!isNumeric(term.type)) refuseTypes([term]);

  const { precision, scale } = digitsOf(term.type);
  const [kept, newScale] = [Math.min(scale, places), Math.max(0, Math.min(scale, places))];
  const digits = Math.min(MOST_DIGITS, Math.max(precision - scale + 1 + newScale, 1 - places));
  const type = isDecimal(term.type) ? decimalType({ precision: digits, scale: newScale }) : term.type;
  const kernel = ([values]: [Integers], outcome: Outcome): Integers => {
    const result = rescaled(rescaled(values, kept - scale), newScale - kept);
    eachOutside(result, ...rangeOf(type), (row) => failOverflow(outcome, row, type, "ARITHMETIC_OVERFLOW"));
    return result;
  };
  return strict(type, [term], kernel, { canFail: places < 0 });
}

/** Below this a scaled value and its half have at most 15 digits, so no two such decimals are one double. */
const MOST_SCALED = 1e14;
/** Beyond so many decimals either way, it can matter that Java does not always print the fewest digits. */
const MOST_PLACES = 12;

/** Spark rounds the digits that a double prints as, so 2.675 becomes 2.68, though the double is a little less. */
function roundedFloating(term: Term, places: number): Term {
  const isCommon = places >= 0 && places <= MOST_PLACES;
  const factor = Number(`1e${places}`);
  const round = (value: number): number => {
    const size = Math.abs(value);
    if (isCommon && size * factor < MOST_SCALED) {
      const below = Math.floor(size * factor);
      const steps = size >= (below + 0.5) / factor ? below + 1 : below;
      // A decimal has no −0.
      return (value < 0 ? -steps : steps) / factor + 0;
    }
    if (!Number.isFinite(value)) return value;
    const [digits, exponent] = value.toExponential().split("e");
    return Number(`${scaledInteger(`${digits}e${Number(exponent) + places}`, 1n)}e${-places}`);
  };
  const inType = term.type === "float" ? (value: number): number => Math.fround(round(value)) : round;
  return strict<[Float64Array]>(term.type, [term], ([values]) => mapDoubles(values, inType), {
    mayDiffer: Math.abs(places) > MOST_PLACES,
  });
}
