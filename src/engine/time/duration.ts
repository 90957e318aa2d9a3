import { scaledInteger } from "../columns/decimal.js";
import { quote, SparkflintError } from "../errors.js";
import { NANOS_PER_DAY, NANOS_PER_SECOND } from "./calendar.js";
import { LATEST } from "./span.js";

const SPELLINGS: readonly (readonly [bigint, string])[] = [
  [1n, "ns nano nanos nanosecond nanoseconds"],
  [1000n, "us µs μs micro micros microsecond microseconds"],
  [1_000_000n, "ms milli millis millisecond milliseconds"],
  [NANOS_PER_SECOND, "s sec secs second seconds"],
  [60n * NANOS_PER_SECOND, "m min mins minute minutes"],
  [3600n * NANOS_PER_SECOND, "h hr hrs hour hours"],
  [NANOS_PER_DAY, "d day days"],
  [7n * NANOS_PER_DAY, "w week weeks"],
];

const UNITS = new Map(SPELLINGS.flatMap(([nanos, names]) => names.split(" ").map((name) => [name, nanos] as const)));

const TERM = /(\d+(?:\.\d*)?|\.\d+)([eE][+-]?\d{1,3})?([a-zµμ]+)/gy;
const ISO_NUMBER = String.raw`(\d+(?:[.,]\d+)?)`;
const ISO = new RegExp(
  `^P(?:${ISO_NUMBER}W)?(?:${ISO_NUMBER}D)?(?:T(?=.)(?:${ISO_NUMBER}H)?(?:${ISO_NUMBER}M)?(?:${ISO_NUMBER}S)?)?$`,
  "i",
);
const ISO_UNITS = ["w", "d", "h", "m", "s"];
const LONGEST_TEXT = 200;

/** The nanoseconds in a unit such as `ms`, `seconds` or Flint's `SECONDS`. */
export function unitNanos(name: string): bigint | undefined {
  return UNITS.get(name.length > 3 ? name.toLowerCase() : name);
}

/** Nanoseconds from `5s`, `1.5 hours`, `1h30m` or `PT5M`, with an optional sign. `role` names the option. */
export function parseSignedDuration(text: string, role: string): bigint {
  const [, sign, body = ""] = /^([+-]?)(.*)$/.exec(text.replace(/\s/g, ""))!;
  const nanos = body.length <= LONGEST_TEXT ? (sumOfTerms(body) ?? sumOfTerms(isoAsTerms(body))) : undefined;
  if (nanos === undefined) {
    const calendar = /\d(mo|months?|quarters?|y|years?)$|^P[^T]*[YM]/i.test(body);
    throw new SparkflintError(
      "INVALID_DURATION",
      `${role} is ${quote(text)}, which is no duration${calendar ? ": months and years have no fixed length" : ""}. ` +
        `Write a number and a unit (ns, us, ms, s, min, h, d, w), as in "500ms", "1h30m" or "PT5M".`,
    );
  }
  if (nanos > LATEST) {
    throw new SparkflintError("INVALID_DURATION", `${role} is ${quote(text)}. Give a duration under 292 years.`);
  }
  return sign === "-" ? -nanos : nanos;
}

export function parseDuration(text: string, role: string): bigint {
  const nanos = parseSignedDuration(text, role);
  if (nanos >= 0n) return nanos;
  throw new SparkflintError("INVALID_DURATION", `${role} is ${quote(text)}, which is negative. Give 0s or more.`);
}

function sumOfTerms(text: string): bigint | undefined {
  let [total, read] = [0n, 0];
  for (const [term, number, exponent = "", name] of text.matchAll(TERM)) {
    const unit = UNITS.get(name!);
    if (unit === undefined) return undefined;
    total += scaledInteger(number! + exponent, unit)!;
    read += term.length;
  }
  return read > 0 && read === text.length ? total : undefined;
}

function isoAsTerms(text: string): string {
  const numbers: (string | undefined)[] = ISO.exec(text)?.slice(1) ?? [];
  return numbers.map((number, index) => (number ? number.replace(",", ".") + ISO_UNITS[index]! : "")).join("");
}
