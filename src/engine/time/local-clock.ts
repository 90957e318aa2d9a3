import type { Table } from "../columns/table.js";
import { timesOf } from "../columns/times.js";
import { floorDivide, NANOS_PER_DAY, NANOS_PER_SECOND } from "./calendar.js";
import { countBefore } from "./span.js";
import type { Zone } from "./zone.js";

/** Neighbouring rows of one local date, with no clock change among them. */
export interface LocalDay {
  readonly start: number;
  readonly end: number;
  /** Since 1970-01-01. */
  readonly day: number;
  /** What to take from these rows' times to get their time of day. After a clock change it is not the day's start. */
  readonly midnight: bigint;
}

function secondOf(nanos: bigint): number {
  return Number(floorDivide(nanos, NANOS_PER_SECOND));
}

function nanosOf(seconds: number): bigint {
  return BigInt(seconds) * NANOS_PER_SECOND;
}

/** A zone's clock, in nanoseconds. A reading counts from where that clock showed 1970-01-01 00:00. */
export class LocalClock {
  constructor(private readonly zone: Zone) {}

  readingAt(time: bigint): bigint {
    return time + nanosOf(this.zone.offsetAt(secondOf(time)));
  }

  /** The instant of a reading: the earlier of a repeated one, and for a skipped one the first after the gap. */
  firstInstantFrom(reading: bigint): bigint {
    const second = secondOf(reading);
    const exact = this.zone.instantAt(second);
    return exact === undefined ? nanosOf(this.zone.firstInstantFrom(second)) : reading + nanosOf(exact - second);
  }

  /** The instants in (after, upTo] at which the clock is changed. The two should be about a day apart at most. */
  changesIn(after: bigint, upTo: bigint): bigint[] {
    return this.zone.changesIn(secondOf(after), secondOf(upTo)).map(nanosOf);
  }

  /** Divides a series, so that the zone is asked once for a day and not for each row. */
  *daysOf(series: Table): Generator<LocalDay, void> {
    const times = timesOf(series);
    for (let start = 0; start < times.length;) {
      const time = times[start]!;
      const reading = this.readingAt(time);
      const day = floorDivide(reading, NANOS_PER_DAY);
      const midnight = time - (reading - day * NANOS_PER_DAY);
      const nextMidnight = midnight + NANOS_PER_DAY;
      const end = countBefore(times, this.changesIn(time, nextMidnight)[0] ?? nextMidnight);
      yield { start, end, day: Number(day), midnight };
      start = end;
    }
  }
}
