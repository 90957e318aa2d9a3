// Comparisons, three-valued logic and the expressions that choose. A branch that Spark would not reach raises no error.
import { zeros } from "../columns/arena.js";
import { ALL_TIME, hull, intersect, NO_TIME, span, type Span } from "../time/span.js";
import { isFloating, isIntegral } from "../types/data-type.js";
import { cast } from "./casts.js";
import { choose, compare, membership, type Verdicts } from "./kernels/order.js";
import {
  both,
  doubles,
  type Flags,
  inverted,
  nulls,
  rowsThatAre,
  type Values,
  type Vector,
  mapDoubles,
} from "./kernels/vector.js";
import { MOST_DIGITS } from "./syntax/literals.js";
import { type Batch, compound, constant, evaluateWhere, isNull, retyped, strict, type Term } from "./term.js";
import { commonType, decimalType, isDecimal, operandDigits, refuseTypes, widerDigits } from "./types.js";

export const COMPARISONS = {
  "=": [0, 1, 0],
  "!=": [1, 0, 1],
  "<": [1, 0, 0],
  "<=": [1, 1, 0],
  ">": [0, 0, 1],
  ">=": [0, 1, 1],
} as const satisfies Record<string, Verdicts>;

/** A longer list of constants is looked up in a set. */
const MOST_COMPARED = 6;

function inCommonType(terms: readonly Term[], readsText = true): Term[] {
  const type = commonType(terms, readsText);
  return terms.map((term) => cast(term, type));
}

function comparable(left: Term, right: Term): Term[] {
  const terms = [left, right];
  if (!isDecimal(commonType(terms)) || terms.some(({ type }) => type === "void")) return inCommonType(terms);
  const digits = widerDigits(operandDigits(left), operandDigits(right));
  // Spark compares an integer with a decimal literal exactly, and all else after rounding to 38 digits.
  const mayDiffer =
    digits.precision > MOST_DIGITS &&
    terms.some(({ type }) => isIntegral(type)) &&
    terms.some(({ type, constant: known }) => isDecimal(type) && known);
  return terms
    .map((term) => cast(term, decimalType(digits)))
    .map((term) => (mayDiffer ? { ...term, mayDiffer } : term));
}

export function comparison(verdicts: Verdicts, left: Term, right: Term): Term {
  const [a, b] = comparable(left, right) as [Term, Term];
  const times = spanWhere(verdicts, a, b) ?? spanWhere([verdicts[2], verdicts[1], verdicts[0]], b, a);
  return strict<[Values, Values]>("boolean", [a, b], ([x, y]) => compare(x, y, verdicts), { span: times });
}

/** The times that pass, where the left side is the series' time and the right a constant. */
function spanWhere([less, equal, greater]: Verdicts, { timeStep }: Term, right: Term): Span | undefined {
  const value = right.constant?.value;
  if (timeStep === undefined || typeof value !== "bigint") return undefined;
  const [begin, end] = [value * timeStep, (value + 1n) * timeStep];
  return hull([
    less ? span(ALL_TIME.begin, begin) : NO_TIME,
    equal ? span(begin, end) : NO_TIME,
    greater ? span(end, ALL_TIME.end) : NO_TIME,
  ]);
}

function booleans(flags: Uint8Array): Float64Array {
  const values = doubles(flags.length);
  values.set(flags);
  return values;
}

function nullRows({ valid }: Vector, { length }: Batch): Uint8Array {
  return valid ? inverted(valid) : zeros(Uint8Array, length);
}

/** `<=>`, for which null equals null. */
export function nullSafeEqual(left: Term, right: Term): Term {
  const [a, b] = comparable(left, right) as [Term, Term];
  const evaluate = (batch: Batch): Vector => {
    const [x, y] = [a.evaluate(batch), b.evaluate(batch)];
    const equal = { values: compare(x.values, y.values, COMPARISONS["="]), valid: undefined };
    const known = both(x.valid, y.valid);
    if (!known) return equal;
    return choose(known, equal, { values: booleans(both(nullRows(x, batch), nullRows(y, batch))!), valid: undefined });
  };
  const times = spanWhere(COMPARISONS["="], a, b) ?? spanWhere(COMPARISONS["="], b, a);
  return compound("boolean", [a, b], evaluate, { span: times });
}

export function nullTest(term: Term): Term {
  return compound("boolean", [term], (batch) => ({
    values: booleans(nullRows(term.evaluate(batch), batch)),
    valid: undefined,
  }));
}

export function asCondition(term: Term): Term {
  return term.type === "boolean" || term.type === "void" ? cast(term, "boolean") : refuseTypes([term]);
}

export function not(term: Term): Term {
  return strict<[Float64Array]>("boolean", [asCondition(term)], ([values]) => mapDoubles(values, (value) => 1 - value));
}

/** AND, which false decides, or OR, which true does. */
function connective(decisive: boolean, given: readonly [Term, Term], times: Span): Term {
  const [left, right] = [asCondition(given[0]), asCondition(given[1])];
  // Spark's optimizer does this too, so the other side raises no error.
  const deciding = [left, right].find((term) => term.constant?.value === Number(decisive));
  if (deciding) return deciding;
  const evaluate = (batch: Batch): Vector => {
    const a = left.evaluate(batch);
    const byLeft = rowsThatAre(decisive, a);
    const b = evaluateWhere(right, batch, () => inverted(byLeft));
    const byRight = rowsThatAre(decisive, b);
    const [values, known, otherwise] = [doubles(batch.length), both(a.valid, b.valid)?.slice(), Number(!decisive)];
    for (let row = 0; row < values.length; row++) {
      const isDecided = byLeft[row]! | byRight[row]!;
      values[row] = isDecided ^ otherwise;
      if (known) known[row]! |= isDecided;
    }
    return { values, valid: known };
  };
  return compound("boolean", [left, right], evaluate, { span: times });
}

export function and(left: Term, right: Term): Term {
  return connective(false, [left, right], intersect(left.span ?? ALL_TIME, right.span ?? ALL_TIME));
}

export function or(left: Term, right: Term): Term {
  return connective(true, [left, right], hull([left.span ?? ALL_TIME, right.span ?? ALL_TIME]));
}

export function between(value: Term, lower: Term, upper: Term): Term {
  const subject = retyped(value, value.type);
  const term = and(comparison(COMPARISONS[">="], subject, lower), comparison(COMPARISONS["<="], subject, upper));
  return term.constant ? term : { ...term, strictColumns: value.strictColumns ?? [] };
}

/** IN: true if an item is equal, and else null if one is null. */
export function among(terms: readonly Term[], readsText = true): Term {
  const [value, ...items] = inCommonType(terms, readsText) as [Term, ...Term[]];
  if (items.length === 0) return strict<[Values]>("boolean", [value], (_, { length }) => zeros(Float64Array, length));
  const equalities = items.map((item) => comparison(COMPARISONS["="], value, item));
  if (items.length <= MOST_COMPARED || !items.every((item) => item.constant)) return anyOf(equalities);
  const isMember = membership(items.flatMap((item) => item.constant!.value ?? []));
  const found = strict<[Values]>("boolean", [value], ([values]) => isMember(values), {
    span: hull(equalities.map((equality) => equality.span ?? ALL_TIME)),
    mayDiffer: items.some(({ mayDiffer }) => mayDiffer),
  });
  return items.some(isNull) ? or(found, constant("boolean", null)) : found;
}

/** By halves, so that a long list makes no deep tree. */
function anyOf(terms: readonly Term[]): Term {
  const half = terms.length >> 1;
  return half === 0 ? terms[0]! : or(anyOf(terms.slice(0, half)), anyOf(terms.slice(half)));
}

/** Pairs of a condition and a value, and then perhaps the value for the other rows. */
export function caseWhen(terms: readonly Term[]): Term {
  const isCondition = (at: number): boolean => at % 2 === 0 && at < terms.length - 1;
  const conditions = terms.filter((_, at) => isCondition(at));
  if (conditions.some(({ type }) => type !== "boolean")) refuseTypes(conditions);
  const values = inCommonType(terms.filter((_, at) => !isCondition(at)));
  const { type } = values[0]!;
  return compound(type, [...conditions, ...values], (batch) => {
    let result = nulls(type, batch.length);
    let open: Flags;
    for (const [at, value] of values.entries()) {
      const condition = conditions[at];
      const tested = condition && evaluateWhere(condition, batch, () => open);
      const taken = both(open, tested && rowsThatAre(true, tested))!;
      const given = evaluateWhere(value, batch, () => taken);
      result = choose(taken, given, result);
      if (condition) open = both(open, inverted(taken));
    }
    return result;
  });
}

export function coalesce(given: readonly Term[]): Term {
  const [first, ...others] = inCommonType(given) as [Term, ...Term[]];
  return compound(first.type, [first, ...others], (batch) => {
    let result = first.evaluate(batch);
    for (const other of others) {
      const { valid } = result;
      if (!valid) break;
      const fallback = evaluateWhere(other, batch, () => inverted(valid));
      result = choose(valid, result, fallback);
    }
    return result;
  });
}

export function nullIf(value: Term, unwanted: Term): Term {
  const isUnwanted = comparison(COMPARISONS["="], retyped(value, value.type), unwanted);
  return caseWhen([isUnwanted, constant(value.type, null), value]);
}

/** `greatest` or `least`. They skip nulls, and of equal values keep the first. */
export function extreme(isBetter: Verdicts, given: readonly Term[]): Term {
  const terms = inCommonType(given, false);
  return compound(terms[0]!.type, terms, (batch) =>
    terms
      .map((term) => term.evaluate(batch))
      .reduce((best, next) => {
        const wins = rowsThatAre(true, { values: compare(next.values, best.values, isBetter), valid: next.valid });
        const stays = both(inverted(wins), best.valid)!;
        return choose(stays, best, next);
      }),
  );
}

/** It is false for a null. */
export function nanTest(term: Term, asDouble: (term: Term) => Term): Term {
  const tested = isFloating(term.type) ? term : asDouble(term);
  const isNaN = strict<[Float64Array]>("boolean", [tested], ([values]) =>
    mapDoubles(values, (value) => +(value !== value)),
  );
  return coalesce([isNaN, constant("boolean", 0)]);
}
