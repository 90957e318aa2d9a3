// For each of our small languages: random values, each with one of the ways to write it.
import fc from "fast-check";
import { type Summarizer, summarizers as s } from "sparkflint";

export interface Written<Value> {
  readonly text: string;
  readonly value: Value;
}

const space = fc.constantFrom("", " ", "  ", "\n", "\t");
const anyCase = (word: string): fc.Arbitrary<string> => fc.constantFrom(word, word.toUpperCase());
const inBackticks = (name: string): string => `\`${name.replaceAll("`", "``")}\``;

const plainName = fc.stringMatching(/^[a-z][a-zA-Z0-9_]{0,5}$/).filter((name) => !/^(true|false|time)$/i.test(name));
const awkwardName = fc.oneof(
  fc.constantFrom("true", "1", "1e3", "*", "int", "not null", "__proto__", "=>", "a.b"),
  fc.string({ unit: fc.constantFrom(..."a1 `'\",:<>()[]~+-\né日😀"), minLength: 1, maxLength: 5 }),
);

/** A column's name, in backticks where it needs them, and sometimes where it does not. */
const name: fc.Arbitrary<Written<string>> = fc.oneof(
  plainName.map((value) => ({ value, text: value })),
  fc.oneof(plainName, awkwardName).map((value) => ({ value, text: inBackticks(value) })),
);

const texts = (items: readonly Written<unknown>[]): string[] => items.map(({ text }) => text);
const values = <Value>(items: readonly Written<Value>[]): Value[] => items.map(({ value }) => value);

const SECOND = 1_000_000_000n;
const UNITS = [
  { size: 604_800n * SECOND, iso: "W", spellings: ["w", "W", "week", "weeks"] },
  { size: 86_400n * SECOND, iso: "D", spellings: ["d", "D", "day", "days"] },
  { size: 3600n * SECOND, iso: "H", spellings: ["h", "H", "hr", "hour", "hours"] },
  { size: 60n * SECOND, iso: "M", spellings: ["min", "m", "mins", "minute", "minutes"] },
  { size: SECOND, iso: "S", spellings: ["s", "sec", "second", "seconds"] },
  { size: 1_000_000n, spellings: ["ms", "millis", "millisecond", "milliseconds"] },
  { size: 1000n, spellings: ["us", "µs", "micros", "microseconds"] },
  { size: 1n, spellings: ["ns", "nanos", "nanosecond", "nanoseconds"] },
];

/** A number of this unit, with no more decimals than make whole nanoseconds. The value is those nanoseconds. */
function amountIn(size: bigint, notations: readonly string[]): fc.Arbitrary<Written<bigint>> {
  const mostDecimals = /0*$/.exec(String(size))![0].length;
  return fc.nat(mostDecimals).chain((decimals) => {
    const last = size / 10n ** BigInt(decimals);
    return fc.tuple(fc.bigInt(0n, 10n ** 18n / last), fc.constantFrom(...notations)).map(([count, notation]) => {
      const digits = String(count).padStart(decimals + 1, "0");
      const pointed = decimals === 0 ? digits : digits.slice(0, -decimals) + notation + digits.slice(-decimals);
      return { value: count * last, text: notation === "e" ? `${count}e-${decimals}` : pointed };
    });
  });
}

const total = (terms: readonly Written<bigint>[]): bigint => values(terms).reduce((a, b) => a + b, 0n);

const compoundDuration = fc.subarray(UNITS, { minLength: 1, maxLength: 4 }).chain((units) => {
  const terms = units.map(({ size, spellings }) =>
    fc
      .tuple(amountIn(size, [".", "e"]), space, fc.constantFrom(...spellings), space)
      .map(([{ value, text }, ...rest]) => ({ value, text: text + rest.join("") })),
  );
  return fc.tuple(...terms).map((all) => ({ value: total(all), text: texts(all).join("") }));
});

const isoDuration = fc.subarray(UNITS.slice(0, 5), { minLength: 1 }).chain((units) =>
  fc.tuple(...units.map(({ size }) => amountIn(size, [".", ","]))).map((amounts) => {
    const terms = units.map(({ iso }, at) => amounts[at]!.text + iso);
    const [date, time] = [/[WD]$/, /[HMS]$/].map((ending) => terms.filter((term) => ending.test(term)).join(""));
    return { value: total(amounts), text: `P${date}${time && `T${time}`}` };
  }),
);

/** The value is nanoseconds. */
export const duration: fc.Arbitrary<Written<bigint>> = fc.oneof(compoundDuration, isoDuration);

/** Each type as `schema()` gives it, and its other spellings. */
const ATOMIC_TYPES = {
  ...{ boolean: [], double: [], binary: [], date: [], timestamp_ntz: [] },
  byte: ["tinyint"],
  short: ["smallint"],
  int: ["integer"],
  long: ["bigint"],
  float: ["real"],
  string: ["varchar(10)", "char(1)"],
  timestamp: ["timestamp_ltz"],
  "decimal(10,0)": ["decimal", "dec", "numeric(10)"],
  "interval day to second": ["interval hour", "interval day to minute"],
  "interval year to month": ["interval month"],
};

const atomicType: fc.Arbitrary<Written<string>> = fc.oneof(
  ...Object.entries(ATOMIC_TYPES).map(([value, others]) =>
    fc.record({ value: fc.constant(value), text: fc.constantFrom(value, ...others).chain(anyCase) }),
  ),
  fc.tuple(fc.integer({ min: 1, max: 38 }), fc.nat(38), space).map(([precision, digits, gap]) => {
    const scale = Math.min(digits, precision);
    return { value: `decimal(${precision},${scale})`, text: ["decimal", "(", precision, ",", scale, ")"].join(gap) };
  }),
);

function fieldList(type: fc.Arbitrary<Written<string>>): fc.Arbitrary<Written<{ name: string; type: string }[]>> {
  const field = fc
    .tuple(name, fc.constantFrom(" ", ":", " : "), type, fc.constantFrom("", " not null", " NOT NULL"))
    .map(([named, between, typed, rest]) => ({
      value: { name: named.value, type: typed.value },
      text: named.text + between + typed.text + rest,
    }));
  const fields = fc.uniqueArray(field, {
    minLength: 1,
    maxLength: 4,
    selector: ({ value }) => value.name.toLowerCase(),
  });
  return fc.tuple(fields, space).map(([all, gap]) => ({ value: values(all), text: texts(all).join(`,${gap}`) }));
}

function typeNested(depth: number): fc.Arbitrary<Written<string>> {
  if (depth === 0) return atomicType;
  const inner = typeNested(depth - 1);
  const around = (word: string, inside: fc.Arbitrary<Written<string>>): fc.Arbitrary<Written<string>> =>
    fc.tuple(anyCase(word), inside, space).map(([spelled, { value, text }, gap]) => ({
      value: `${word}<${value}>`,
      text: [spelled, "<", text, ">"].join(gap),
    }));
  const pair = fc.tuple(atomicType, inner).map((both) => ({ value: values(both).join(), text: texts(both).join() }));
  const quoted = (text: string): string => (/^[a-z_]\w*$/i.test(text) ? text : inBackticks(text));
  const members = fieldList(inner).map(({ value, text }) => ({
    value: value.map((field) => `${quoted(field.name)}:${field.type}`).join(),
    text,
  }));
  return fc.oneof(atomicType, atomicType, around("array", inner), around("map", pair), around("struct", members));
}

/** Spark DDL. The value has each column's type as `schema()` gives it. */
export const columns = fieldList(typeNested(3));

export const formula: fc.Arbitrary<Written<Summarizer>> = fc
  .tuple(
    name,
    fc.uniqueArray(name, { minLength: 1, maxLength: 3, selector: ({ value }) => value }),
    fc.constantFrom([], ["+", "1"], ["-", "1"], ["+", "0"]),
    space,
  )
  .map(([y, xs, ending, gap]) => ({
    value: s.ols(y.value, values(xs), ["-1", "+0"].includes(ending.join("")) ? { intercept: false } : {}),
    text: [y.text, "~", texts(xs).join(`${gap}+${gap}`), ...ending].join(gap),
  }));

const fraction = fc
  .tuple(fc.double({ min: 1e-9, max: 1, noNaN: true }), fc.boolean())
  .map(([value, scientific]) => ({ value, text: scientific ? value.toExponential() : String(value) }));
const whole = fc.integer({ min: 1, max: 64 }).map((value) => ({ value, text: String(value) }));
const flag = fc.boolean().chain((value) => anyCase(String(value)).map((text) => ({ value, text })));
const inQuotes = (value: string): Written<string> => ({ value, text: `'${value.replaceAll("'", "''")}'` });
const word = (...choices: string[]): fc.Arbitrary<Written<string>> =>
  fc.constantFrom(...choices).chain((value) => fc.constantFrom({ value, text: value }, inQuotes(value)));
const bracketed = (item: fc.Arbitrary<Written<unknown>>): fc.Arbitrary<Written<unknown[]>> =>
  fc
    .uniqueArray(item, { minLength: 1, maxLength: 3, selector: ({ value }) => value })
    .map((all) => ({ value: values(all), text: `[${texts(all).join(", ")}]` }));
const period = fc.oneof(
  word("1d", "1.5h", "1h30m", "PT5M"),
  duration.map(({ text }) => inQuotes(text)),
);

type Argument = fc.Arbitrary<Written<unknown>>;
const anySpelling = (camelCase: string): fc.Arbitrary<string> =>
  fc.constantFrom(camelCase, camelCase.replace(/[A-Z]/g, "_$&").toLowerCase()).chain(anyCase);

/** A call with these arguments and some of these options. Its value is that of the same call in TypeScript. */
function summarizerCall(summarizer: string, args: Argument[], options: Record<string, Argument> = {}): Argument {
  const named = Object.entries({ ...options, prefix: name }).map(([option, given]) =>
    fc.tuple(anySpelling(option), given, space).map(([spelled, { value, text }, gap]) => ({
      value: [option, value],
      text: [spelled, "=>", text].join(gap),
    })),
  );
  const someNamed = fc.tuple(...named).chain((all) => fc.shuffledSubarray(all));
  return fc.tuple(anySpelling(summarizer), fc.tuple(...args), someNamed, space).map(([spelled, first, rest, gap]) => {
    const { prefix, ...chosen } = Object.fromEntries(values(rest));
    const made = s[summarizer](...values(first), ...(Object.keys(chosen).length > 0 ? [chosen] : []));
    return {
      value: prefix === undefined ? made : made.prefix(prefix),
      text: [spelled, "(", texts([...first, ...rest]).join(`,${gap}`), ")"].join(gap),
    };
  });
}

/** Unlike any `name`. */
const otherName = fc.constantFrom("U", "V", "W").map((value) => ({ value, text: value }));

const simpleCall = fc.oneof(
  summarizerCall("count", []),
  fc
    .constantFrom("count", "sum", "geometricMean", "median", "ohlc")
    .chain((summarizer) => summarizerCall(summarizer, [name])),
  summarizerCall("variance", [name], { ddof: whole }),
  summarizerCall("nthCentralMoment", [name, whole]),
  summarizerCall("quantile", [name, fc.oneof(fraction, bracketed(fraction))]),
  summarizerCall("zScore", [name], { includeCurrent: flag }),
  summarizerCall("correlation", [bracketed(name), fc.oneof(otherName, bracketed(otherName))]),
  summarizerCall("weightedCovariance", [name, name, name]),
  summarizerCall("ewma", [name], { alpha: fraction, durationPerPeriod: period, convention: word("core", "legacy") }),
  summarizerCall("emaHalfLife", [name, period], { interpolation: word("previous", "linear") }),
  summarizerCall("ols", [name, bracketed(name)], { weight: name, intercept: flag }),
  formula.map(({ value, text }) => ({ value, text: `ols(${text})` })),
);

const anyCall = fc.oneof(
  { weight: 6, arbitrary: simpleCall },
  { weight: 1, arbitrary: summarizerCall("stack", [simpleCall, simpleCall]) },
);

/** Summarizers as SQL and the command line take them. */
export const summarizerList = fc
  .array(anyCall, { minLength: 1, maxLength: 3 })
  .map((calls) => ({ value: values(calls) as Summarizer[], text: texts(calls).join(", ") }));
