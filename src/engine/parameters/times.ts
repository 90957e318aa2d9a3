// The parameters that are times, lengths of time or zones.
import { quote, SparkflintError } from "../errors.js";
import { bucketsOfMonths, bucketsOfStep, type Frequency, parseFrequency } from "../time/buckets.js";
import { parseDuration, parseSignedDuration, unitNanos } from "../time/duration.js";
import { ALL_TIME, type Span } from "../time/span.js";
import { parseInstant } from "../time/text.js";
import { UTC, Zone } from "../time/zone.js";
import { msg, option, type Wording } from "../wording.js";
import { invalid, parameter, type Parameter, refuse, withDefault } from "./parameter.js";

function asText(value: unknown, role: Wording): string {
  return typeof value === "string" ? value : refuse(value, role, "text");
}

/** Nanoseconds. Zero alone needs no unit. */
export const duration = parameter("durationOrZero", (value, role): bigint => {
  if (value === 0) return 0n;
  if (typeof value === "string") return parseDuration(value, role);
  throw new SparkflintError("INVALID_DURATION", msg`${role} is ${quote(value)}. Give text with a unit, such as "5s".`);
});

export const positiveDuration = parameter("duration", (value, role) => {
  const nanos = duration.parse(value, role);
  if (nanos > 0n) return nanos;
  throw new SparkflintError("INVALID_DURATION", msg`${role} is ${quote(value)}. Give a duration of 1ns or more.`);
});

export const signedDuration = parameter("duration", (value, role) =>
  typeof value === "string" ? parseSignedDuration(value, role) : duration.parse(value, role),
);

/** How time is cut into buckets, once the zone is known. */
export const frequency: Parameter<Frequency> = parameter("frequency", (value, role) => {
  const period = typeof value === "string" ? parseFrequency(value, role) : undefined;
  if (period?.monthParts) return bucketsOfMonths(period.monthParts);
  return bucketsOfStep(positiveDuration.parse(value, role), period?.shortestUnit ?? 0n);
});

/** Nanoseconds in the unit. */
export const timeUnit = parameter(
  "timeUnit",
  (value, role) => unitNanos(asText(value, role)) ?? refuse(value, role, "ns, us, ms, s, min, h or d"),
);

export const timeZone = withDefault(
  parameter("timeZone", (value, role) => new Zone(asText(value, role))),
  "UTC",
);

const A_TIME = 'a time such as "2024-01-31 09:30"';

/** It stays text until `instantIn` knows its zone. */
export const instant = parameter("instant", (value, role) =>
  typeof value === "string" ? value : refuse(value, role, A_TIME),
);

/** The nanoseconds of an `instant`. A time that the zone's clocks show twice is the earlier. */
export function instantIn(zone: Zone, text: string, role: Wording): bigint {
  const nanos = parseInstant(text, zone);
  if (nanos !== undefined) return nanos;
  if (parseInstant(text, UTC) === undefined) return refuse(text, role, A_TIME);
  throw invalid(
    msg`${role} is ${quote(text)}, which the clocks of ${zone.name} skip. Give a time outside the gap, or one with an offset.`,
  );
}

/** [begin, end) from the two options' text; one that is absent sets no bound. */
export function spanBetween(
  options: { begin: string | undefined; end: string | undefined; timeZone: Zone },
  owner: string,
): Span {
  const bound = (name: "begin" | "end"): bigint => {
    const given = options[name];
    return given === undefined ? ALL_TIME[name] : instantIn(options.timeZone, given, msg`${owner}'s ${option(name)}`);
  };
  const [begin, end] = [bound("begin"), bound("end")];
  if (end < begin) throw invalid(msg`${owner}'s ${option("end")} lies before its ${option("begin")}. Swap them.`);
  return { begin, end };
}
