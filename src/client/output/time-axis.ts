// Observable Plot knows only UTC and the host's zone, so the ticks of a time axis are made here.
import { civilDate, epochDay } from "../../engine/time/calendar.js";
import { LocalClock } from "../../engine/time/local-clock.js";
import type { Zone } from "../../engine/time/zone.js";
import type { Interval } from "./picture.js";

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const MONTH = 30.4375 * DAY;
const FIRST_MONDAY = 4 * DAY;

const times = (unit: number, counts: readonly number[]): number[] => counts.map((count) => count * unit);

/** In milliseconds. */
const STEPS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[SECOND, MINUTE].flatMap((unit) => times(unit, [1, 2, 5, 10, 15, 30])),
  ...times(HOUR, [1, 2, 3, 6, 12]),
  ...times(DAY, [1, 2, 7, 14]),
  ...times(MONTH, [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400]),
];

/** About `count` round readings of the zone's clock at most: the label of each, by its instant. */
export function timeTicks({ from, to }: Interval, zone: Zone, count: number): Map<number, string> {
  const clock = new LocalClock(zone);
  const converted = (millis: number, convert: (nanos: bigint) => bigint): number =>
    Number(convert(BigInt(Math.floor(millis)) * 1_000_000n) / 1_000_000n);
  const readingAt = (time: number): number => converted(time, (nanos) => clock.readingAt(nanos));
  const step = STEPS.find((length) => (to - from) / length <= Math.max(2, count)) ?? STEPS.at(-1)!;
  const ticks = new Map<number, string>();
  let shownDate = "";
  for (const wanted of roundReadings(readingAt(from), readingAt(to), step)) {
    const time = converted(wanted, (nanos) => clock.firstInstantFrom(nanos));
    if (time < Math.floor(from) || time > to || ticks.has(time)) continue;
    const [date, ofDay] = new Date(readingAt(time)).toISOString().split("T") as [string, string];
    const clockTime = ofDay.slice(0, step < SECOND ? 12 : step < MINUTE ? 8 : 5);
    if (step >= DAY) ticks.set(time, date.slice(0, step >= 12 * MONTH ? 4 : step >= MONTH ? 7 : 10));
    else ticks.set(time, date === shownDate ? clockTime : `${clockTime}\n${date}`);
    shownDate = date;
  }
  return ticks;
}

/** They may begin before `first`. */
function* roundReadings(first: number, last: number, step: number): Generator<number, void> {
  if (step < MONTH) {
    const origin = step >= 7 * DAY ? FIRST_MONDAY : 0;
    for (let reading = origin + Math.floor((first - origin) / step) * step; reading <= last; reading += step)
      yield reading;
    return;
  }
  const months = step / MONTH;
  const startOf = (month: number): number => epochDay(Math.floor(month / 12), 1 + (month % 12), 1) * DAY;
  const { year, month } = civilDate(Math.floor(first / DAY));
  for (let at = Math.floor((12 * year + month - 1) / months) * months; startOf(at) <= last; at += months)
    yield startOf(at);
}
