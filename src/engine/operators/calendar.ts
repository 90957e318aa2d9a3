import { fixedColumn } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { chosenDays, clockTime, DAYS, withCommas } from "../parameters/days.js";
import * as p from "../parameters/parameters.js";
import { floorDivide, NANOS_PER_DAY } from "../time/calendar.js";
import { LocalClock } from "../time/local-clock.js";
import { ascending, checkedExtent, intersect, type Span, widthOf } from "../time/span.js";
import { timeField } from "../types/schema.js";
import { checkRowCount, maxRows } from "./generated-rows.js";
import { defineOperator } from "./operator.js";

const CALENDAR = {
  name: "calendar",
  description: "A series of only `time`, with a tick at the given times of each chosen local day.",
  inputs: [],
  parameters: {
    begin: p.required(p.instant, "The ticks lie at or after this time."),
    end: p.required(p.instant, "The ticks lie before this time."),
    at: p.required(withCommas(p.listOf(clockTime)), "The times of day, such as `09:30`."),
    timeZone: { ...p.timeZone, doc: "The zone of the days, of `at`, and of `begin` and `end`." },
    ...DAYS,
    maxRows: { ...maxRows, doc: "The most rows that it may have, if every day is counted." },
  },
};

export const calendar = defineOperator(CALENDAR, (args) => {
  const extent = checkedExtent(p.spanBetween(args, "calendar"), "calendar");
  const [clock, isChosen] = [new LocalClock(args.timeZone), chosenDays(args)];
  const timesOfDay = args.at.toSorted(ascending);
  const mostTicks = ((widthOf(extent) + NANOS_PER_DAY - 1n) / NANOS_PER_DAY) * BigInt(timesOfDay.length);
  checkRowCount(mostTicks, args.maxRows, "The calendar");

  function ticksIn({ begin, end }: Span): BigInt64Array {
    const dayOf = (time: bigint): bigint => floorDivide(clock.readingAt(time), NANOS_PER_DAY);
    const ticks: bigint[] = [];
    // Around a clock change, a tick can come from the day before or after the one that the clock shows.
    for (let day = dayOf(begin) - 1n, last = dayOf(end) + 1n; day <= last; day++) {
      if (!isChosen(Number(day))) continue;
      for (const timeOfDay of timesOfDay) {
        const tick = clock.firstInstantFrom(day * NANOS_PER_DAY + timeOfDay);
        if (tick >= begin && tick < end && tick !== ticks.at(-1)) ticks.push(tick);
      }
    }
    return BigInt64Array.from(ticks);
  }

  return {
    schema: [timeField(timesOfDay.some((nanos) => nanos % 1000n !== 0n))],
    reads: () => [],
    extent: () => extent,
    generated: () => Number(mostTicks),
    run: (_, served) => tableOf([fixedColumn(ticksIn(intersect(served, extent)))]),
  };
});
