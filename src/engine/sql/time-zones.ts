// How a SQL call's zone, times and bounds meet the Spark session's zone. docs/sql.md states the rule.
import { quote } from "../errors.js";
import { invalid } from "../parameters/parameters.js";
import { Zone } from "../time/zone.js";
import type { Field } from "../types/data-type.js";
import { isWallClock } from "../types/schema.js";
import { warn } from "../warnings.js";
import type { GivenArguments, SqlSession } from "./arguments.js";

/** A time column holds instants, readings of a wall clock, or text or numbers, which may be either. */
export type TimeKind = "instant" | "wallClock" | "other";

export function timeKind(time: Field | undefined): TimeKind {
  if (time?.type === "timestamp") return "instant";
  return time && (time.type === "date" || isWallClock(time)) ? "wallClock" : "other";
}

export class CallZone {
  /** From the call, else from `spark.flint.timeZone`. Without either the engine computes in UTC. */
  private readonly named: unknown;

  constructor(
    private readonly session: SqlSession,
    private readonly given: GivenArguments,
  ) {
    this.named = given.get("timeZone")?.value ?? zoneOfSetting(session);
  }

  /** The options `timeZone`, `begin` and `end`, for a time column of this kind. */
  optionsFor(kind: TimeKind): Record<string, unknown> {
    return { timeZone: this.named, begin: this.bound("begin", kind), end: this.bound("end", kind) };
  }

  /** The argument `name`, as a bound of a column of this kind. */
  bound(name: string, kind: TimeKind): unknown {
    const { value, asInstant, asWallClock } = this.given.get(name) ?? {};
    if (this.named !== undefined || kind === "other") return value;
    return (kind === "instant" ? asInstant : asWallClock) ?? value;
  }

  /** Those of them that a call takes. One that has no table, such as a clock, makes instants. */
  optionsAmong(known: readonly string[], kind: TimeKind = "instant"): Record<string, unknown> {
    return Object.fromEntries(Object.entries(this.optionsFor(kind)).filter(([name]) => known.includes(name)));
  }

  /** Whether the result's times are readings of a wall clock. As instants, the session would show other readings. */
  keepsWallClock(called: string, kinds: readonly TimeKind[]): boolean {
    if (this.named !== undefined || this.session.timeZone === "UTC" || !kinds.includes("wallClock")) return false;
    if (kinds.every((kind) => kind === "wallClock")) return true;
    warn(
      "SUSPECT_TIME",
      `${called} mixes times that have no zone with instants, and reads the former in UTC, though the session's zone ` +
        `is ${this.session.timeZone}. Say which zone they are in, with time_zone => or spark.flint.timeZone.`,
    );
    return false;
  }
}

function zoneOfSetting({ flintTimeZone, timeZone }: SqlSession): string | undefined {
  if (flintTimeZone === "") return undefined;
  if (flintTimeZone.toLowerCase() === "session") return timeZone;
  try {
    return new Zone(flintTimeZone).name;
  } catch {
    throw invalid(
      `spark.flint.timeZone is ${quote(flintTimeZone)}. Give "session", or a zone such as "America/New_York".`,
    );
  }
}
