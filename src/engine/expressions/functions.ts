// Every operator and function that the evaluator has, by the name that the parser gives it.
import { absolute, divided, minus, negated, plus, positive, remainder, times, wholeQuotient } from "./arithmetic.js";
import { lengths, trimmed } from "./kernels/texts.js";
import * as logic from "./logic.js";
import { asDouble, exponential, logarithm, ofDouble, power, rounded, whole } from "./math.js";
import { MICROS_IN } from "./syntax/literals.js";
import type { Term } from "./term.js";
import { cased, concatenated, holding, like, ofText, substring } from "./texts.js";
import * as time from "./times.js";

export interface Builder {
  readonly least: number;
  readonly most: number;
  build(args: readonly Term[]): Term;
}

/** It takes the arguments that `build` declares; with `least`, perhaps fewer. */
function fixed(build: (...args: Term[]) => Term, least = build.length, most = build.length): Builder {
  return { least, most, build: (args) => build(...args) };
}

function listed(build: (args: readonly Term[]) => Term, least = 1, most = Infinity): Builder {
  return { least, most, build };
}

function each<Value>(table: Readonly<Record<string, Value>>, make: (value: Value) => Builder): Record<string, Builder> {
  return Object.fromEntries(Object.entries(table).map(([name, value]) => [name, make(value)]));
}

const OPERATORS = {
  "+": fixed(plus),
  "-": fixed(minus),
  "*": fixed(times),
  "/": fixed((a, b) => divided(a, b)),
  "%": fixed(remainder),
  DIV: fixed(wholeQuotient),
  "UNARY -": fixed(negated),
  "UNARY +": fixed(positive),
  "||": listed(concatenated),
  ...each(logic.COMPARISONS, (verdicts) => fixed((a, b) => logic.comparison(verdicts, a, b))),
  "<=>": fixed(logic.nullSafeEqual),
  AND: fixed(logic.and),
  OR: fixed(logic.or),
  NOT: fixed(logic.not),
  BETWEEN: fixed(logic.between),
  IN: listed((args) => logic.among(args), 2),
  CASE: listed(logic.caseWhen, 2),
  LIKE: fixed(like),
  ILIKE: fixed((text, pattern) => like(cased(text, "lower"), cased(pattern, "lower"))),
};

const isNaN = (term: Term): Term => logic.nanTest(term, asDouble);

const CHOICES = {
  if: fixed((condition, then, otherwise) => logic.caseWhen([logic.asCondition(condition), then, otherwise])),
  coalesce: listed(logic.coalesce),
  nvl: listed(logic.coalesce, 2, 2),
  ifnull: listed(logic.coalesce, 2, 2),
  nullif: fixed(logic.nullIf),
  isnull: fixed(logic.nullTest),
  isnotnull: fixed((term) => logic.not(logic.nullTest(term))),
  isnan: fixed(isNaN),
  nanvl: fixed((term, other) => {
    const areFloats = term.type === "float" && (other.type === "float" || other.type === "void");
    return logic.caseWhen([isNaN(term), ...(areFloats ? [other, term] : [asDouble(other), asDouble(term)])]);
  }),
  greatest: listed((args) => logic.extreme(logic.COMPARISONS[">"], args), 2),
  least: listed((args) => logic.extreme(logic.COMPARISONS["<"], args), 2),
  // The binder gives it the value, and then the list's items.
  array_contains: listed((args) => logic.among(args, false)),
};

const NUMBERS = {
  abs: fixed(absolute),
  mod: fixed(remainder),
  try_divide: fixed((a, b) => divided(a, b, true)),
  round: fixed(rounded, 1),
  floor: fixed((term) => whole(term, "floor")),
  ...each({ ceil: 0, ceiling: 0 }, () => fixed((term) => whole(term, "ceiling"))),
  ...each({ sqrt: Math.sqrt, exp: exponential, sign: Math.sign, signum: Math.sign }, (compute) =>
    fixed((term) => ofDouble(term, compute)),
  ),
  ...each({ sin: Math.sin, cos: Math.cos }, (compute) => fixed((term) => ofDouble(term, compute, { mayDiffer: true }))),
  ln: listed((args) => logarithm(args, Math.log), 1, 1),
  log: listed((args) => logarithm(args, args.length === 1 ? Math.log : (b, x) => Math.log(x) / Math.log(b)), 1, 2),
  log2: listed((args) => logarithm(args, (x) => Math.log(x) / Math.LN2), 1, 1),
  log10: listed((args) => logarithm(args, Math.log10), 1, 1),
  pow: fixed(power),
  power: fixed(power),
};

const TEXTS = {
  length: fixed((term) => ofText(term, "integer", lengths)),
  upper: fixed((term) => cased(term, "upper")),
  lower: fixed((term) => cased(term, "lower")),
  ...each({ trim: "both", ltrim: "left", rtrim: "right" } as const, (side) =>
    fixed((term) => ofText(term, "string", (texts) => trimmed(texts, side))),
  ),
  substring: fixed(substring, 2, 3),
  substr: fixed(substring, 2, 3),
  concat: listed(concatenated),
  ...each({ startswith: "start", endswith: "end", contains: "anywhere" } as const, (place) =>
    fixed((term, part) => holding(term, part, place)),
  ),
};

const { MICROSECOND, MILLISECOND, SECOND, MINUTE, HOUR } = MICROS_IN;

const TIMES = {
  ...each(time.DATE_FIELDS, (field) => fixed((term) => time.dateField(term, field))),
  hour: fixed((term) => time.clockField(term, HOUR, 24)),
  minute: fixed((term) => time.clockField(term, MINUTE, 60)),
  second: fixed((term) => time.clockField(term, SECOND, 60)),
  date: fixed((term) => time.asTime(term, "date")),
  to_date: fixed((term) => time.asTime(term, "date")),
  date_trunc: fixed(time.truncated),
  ...each({ unix_seconds: SECOND, unix_millis: MILLISECOND, unix_micros: MICROSECOND }, (unit) =>
    fixed((term) => time.sinceEpoch(term, unit)),
  ),
  ...each({ timestamp_seconds: SECOND, timestamp_millis: MILLISECOND, timestamp_micros: MICROSECOND }, (unit) =>
    fixed((term) => time.fromEpoch(term, unit)),
  ),
  from_utc_timestamp: fixed(time.onClockOf),
  flint_timestamp: fixed(time.fromNanoseconds),
};

export const FUNCTIONS: ReadonlyMap<string, Builder> = new Map(
  Object.entries({ ...OPERATORS, ...CHOICES, ...NUMBERS, ...TEXTS, ...TIMES }),
);
