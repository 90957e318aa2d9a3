import fc from "fast-check";
import { nanoseconds, type TimeScale, timeOf } from "../choices.js";
import { call, inRanges } from "../code.js";
import { dateOf, DAY, firstInstantShowing, readingAt, zoneOf } from "../local-time.js";
import { appended, floorTo, inTimeOrder, names } from "../slow-series.js";
import { slowOperator } from "./operator.js";

const tick = fc.nat(99);
const timeOfDay = (reading: bigint): bigint => reading - floorTo(reading, DAY);
const dateText = (reading: bigint): string => dateOf(reading).toISOString().slice(0, 10);
const weekdayOf = (reading: bigint): number => dateOf(reading).getUTCDay() || 7;

function clockText(nanos: bigint): string {
  return `${dateOf(nanos).toISOString().slice(11, 19)}.${String(nanos % 1_000_000_000n).padStart(9, "0")}`;
}

export const between = slowOperator({
  effect: "other",
  choices: fc.record({ begin: fc.option(fc.nat(60)), end: fc.option(fc.integer({ min: 60, max: 99 })) }),
  apply(chosen, { input, scale }) {
    const [begin, end] = [chosen.begin, chosen.end].map((at) => (at === null ? null : timeOf(at, scale)));
    const rows = input.rows.filter(({ time }) => (begin === null || time >= begin!) && (end === null || time < end!));
    return { ...input, code: call(input, "between", begin, end), rows };
  },
});

const daysChoice = fc.record({
  weekdays: fc.constantFrom(undefined, undefined, [1, 2, 3, 4, 5], [7, 3, 2], [4, 6]),
  holiday: fc.option(tick, { freq: 2 }),
});

function slowDays(
  { weekdays, holiday }: typeof daysChoice extends fc.Arbitrary<infer Choice> ? Choice : never,
  scale: TimeScale,
): { options: object; isChosen: (reading: bigint) => boolean } {
  const timeZone = zoneOf(scale);
  // Without a zone, the ticks lie within a day or two, which should not be left out.
  if (timeZone === undefined) return { options: {}, isChosen: () => true };
  const holidays = holiday === null ? [] : [dateText(readingAt(timeOf(holiday, scale), timeZone))];
  return {
    options: { timeZone, weekdays, holidays },
    isChosen: (reading) => !holidays.includes(dateText(reading)) && (weekdays?.includes(weekdayOf(reading)) ?? true),
  };
}

/** The time of day that a tick would have if the clock never changed. So some are skipped, or repeated. */
function timeOfDayAt(at: number, scale: TimeScale): bigint {
  return timeOfDay(readingAt(scale.origin, zoneOf(scale)) + nanoseconds(at, scale));
}

export const betweenTimes = slowOperator({
  effect: "other",
  choices: fc.record({ from: tick, to: tick, days: daysChoice }),
  apply(chosen, { input, scale }) {
    const [from, to] = [timeOfDayAt(chosen.from, scale), timeOfDayAt(chosen.to, scale)];
    const { options, isChosen } = slowDays(chosen.days, scale);
    const rows = input.rows.filter(({ time }) => {
      const reading = readingAt(time, zoneOf(scale));
      const clock = timeOfDay(reading);
      return isChosen(reading) && (from < to ? from <= clock && clock < to : from <= clock || clock < to);
    });
    return { ...input, code: call(input, "betweenTimes", clockText(from), clockText(to), options), rows };
  },
});

const PARTS: Record<string, (reading: bigint) => number> = {
  year: (reading) => dateOf(reading).getUTCFullYear(),
  month: (reading) => dateOf(reading).getUTCMonth() + 1,
  day: (reading) => dateOf(reading).getUTCDate(),
  weekday: weekdayOf,
  hour: (reading) => dateOf(reading).getUTCHours(),
  minute: (reading) => dateOf(reading).getUTCMinutes(),
  second: (reading) => dateOf(reading).getUTCSeconds(),
};

export const addTimeParts = slowOperator({
  effect: "appends",
  choices: fc.shuffledSubarray(Object.keys(PARTS), { minLength: 1 }),
  apply(parts, { input, scale }) {
    if (parts.some((part) => names(input.columns).includes(part))) return undefined;
    const timeZone = zoneOf(scale) ?? "Asia/Kolkata";
    const columns = parts.map((name) => ({ name, type: "int" }) as const);
    return appended(input, call(input, "addTimeParts", parts, { timeZone }), columns, ({ time }) =>
      Object.fromEntries(parts.map((part) => [part, PARTS[part]!(readingAt(time, timeZone))])),
    );
  },
});

/** The chain goes on from the calendar, and later steps can join the earlier series to it. */
export const calendar = slowOperator({
  effect: "other",
  choices: fc.record({
    begin: fc.constantFrom(0, 30, 64),
    end: fc.constantFrom(65, 99, 300),
    at: fc.array(fc.oneof(tick, fc.integer({ min: 60, max: 68 })), { minLength: 1, maxLength: 8 }),
    days: daysChoice,
  }),
  apply(chosen, { scale }) {
    if (scale.atLimit) return undefined;
    const [begin, end] = [timeOf(chosen.begin, scale), timeOf(chosen.end, scale)];
    const timesOfDay = chosen.at.map((at) => timeOfDayAt(at, scale));
    const { options, isChosen } = slowDays(chosen.days, scale);
    const ticks = new Set<bigint>();
    for (let day = floorTo(begin, DAY) - 2n * DAY; day < end + 2n * DAY; day += DAY)
      if (isChosen(day)) for (const clock of timesOfDay) ticks.add(firstInstantShowing(day + clock, zoneOf(scale)));
    const rows = inTimeOrder([...ticks].filter((time) => begin <= time && time < end).map((time) => ({ time })));
    const code = call("session", "calendar", { begin, end, at: timesOfDay.map(clockText), ...options });
    return { code: inRanges(code), columns: [], rows };
  },
});
