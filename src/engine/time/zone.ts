import { quote, SparkflintError } from "../errors.js";
import { SECONDS_PER_DAY } from "./calendar.js";

/** Seconds east of UTC, from `Z`, `+05`, `+0530`, `-04:56:02` and their like. */
export function parseOffset(text: string): number | undefined {
  if (/^(Z|UTC?|GMT)$/i.test(text)) return 0;
  const [, sign, hours, minutes = "0", seconds = "0"] =
    /^(?:UTC|GMT)?([+-])(\d\d?)(?::?([0-5]\d))?(?::([0-5]\d))?$/.exec(text) ?? [];
  if (hours === undefined || Number(hours) > 18) return undefined;
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === "-" && size > 0 ? -size : size;
}

/** Beyond this, `Date` has no answer; such times are past what a series holds anyway. */
const FARTHEST_SECOND = 8e12;

/** A zone's offsets on one day. */
interface DayOffsets {
  readonly before: number;
  /** The second from which `after` holds. */
  readonly change: number;
  readonly after: number;
}

/** A time zone. All its arguments and results are whole seconds since 1970. */
export class Zone {
  private readonly fixedOffset: number | undefined;
  private readonly format: Intl.DateTimeFormat | undefined;
  /** By UTC day. `Intl` is slow, so it is asked about each day once. */
  private readonly days = new Map<number, DayOffsets>();

  constructor(readonly name: string) {
    this.fixedOffset = parseOffset(name);
    if (this.fixedOffset !== undefined) return;
    try {
      this.format = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
    } catch {
      throw new SparkflintError(
        "INVALID_ARGUMENT",
        `${quote(name)} is no time zone. Give an IANA name such as "America/New_York", or an offset such as "+05:30".`,
      );
    }
  }

  get isUtc(): boolean {
    return this.fixedOffset === 0;
  }

  /** Whether it is a plain offset, whose clocks never change. */
  get isFixed(): boolean {
    return this.fixedOffset !== undefined;
  }

  offsetAt(instant: number): number {
    if (this.fixedOffset !== undefined) return this.fixedOffset;
    const { before, change, after } = this.offsetsOn(Math.floor(instant / SECONDS_PER_DAY));
    return instant < change ? before : after;
  }

  /** The instants in (low, high] from which a new offset holds, in order. It looks at each day between the two. */
  changesIn(low: number, high: number): number[] {
    const changes: number[] = [];
    if (this.isFixed) return changes;
    for (let day = Math.floor(low / SECONDS_PER_DAY); day * SECONDS_PER_DAY < high; day++) {
      const { before, change, after } = this.offsetsOn(day);
      if (before !== after && low < change && change <= high) changes.push(change);
    }
    return changes;
  }

  /** The instant at which clocks show `wall`: the earlier if they show it twice, undefined if they skip it. */
  instantAt(wall: number): number | undefined {
    // The offset is the one of the day before or the one of the day after, so both are tried.
    const early = wall - this.offsetAt(wall - SECONDS_PER_DAY);
    if (early + this.offsetAt(early) === wall) return early;
    const late = wall - this.offsetAt(wall + SECONDS_PER_DAY);
    return late + this.offsetAt(late) === wall ? late : undefined;
  }

  /** The first instant at which clocks show `wall` or later. */
  firstInstantFrom(wall: number): number {
    const exact = this.instantAt(wall);
    if (exact !== undefined) return exact;
    // The clocks skip that time, so the answer is the instant at which they jump.
    const before = this.offsetAt(wall - SECONDS_PER_DAY);
    return firstSecond(
      wall - this.offsetAt(wall + SECONDS_PER_DAY),
      wall - before,
      (at) => this.offsetAt(at) !== before,
    );
  }

  private offsetsOn(day: number): DayOffsets {
    let known = this.days.get(day);
    if (!known) {
      known = this.lookUpDay(day);
      this.days.set(day, known);
    }
    return known;
  }

  private lookUpDay(day: number): DayOffsets {
    const [start, end] = [day * SECONDS_PER_DAY, (day + 1) * SECONDS_PER_DAY];
    const [before, after] = [this.lookUp(start), this.lookUp(end)];
    return {
      before,
      after,
      change: before === after ? end : firstSecond(start, end, (at) => this.lookUp(at) !== before),
    };
  }

  private lookUp(instant: number): number {
    const parts = this.format!.formatToParts(Math.max(-FARTHEST_SECOND, Math.min(FARTHEST_SECOND, instant)) * 1000);
    return parseOffset(parts.find(({ type }) => type === "timeZoneName")!.value.replace("−", "-"))!;
  }
}

/** The first second in (low, high] that passes a test which fails before it. */
function firstSecond(low: number, high: number, passes: (second: number) => boolean): number {
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (passes(middle)) high = middle;
    else low = middle;
  }
  return high;
}

export const UTC = new Zone("UTC");
