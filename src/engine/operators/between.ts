import { zeros } from "../columns/arena.js";
import { takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import { chosenDays, clockTime, DAYS } from "../parameters/days.js";
import * as p from "../parameters/parameters.js";
import { LocalClock } from "../time/local-clock.js";
import { countBefore, intersect } from "../time/span.js";
import { allColumns, defineOperator } from "./operator.js";

/** It is given by position, and may be null. */
function bound(doc: string): p.Parameter<string | undefined> {
  return { ...p.optional(p.instant, `${doc} Null sets no bound.`), required: true };
}

const BETWEEN = {
  name: "between",
  description: "Keeps the rows from `begin` up to, but without, `end`. The sources read only what those rows take.",
  inputs: ["series"],
  parameters: {
    begin: bound("Keeps the times from this one on."),
    end: bound("Keeps the times before this one."),
    timeZone: { ...p.timeZone, doc: "The zone of `begin` and `end`, unless they have an offset." },
  },
};

export const between = defineOperator(BETWEEN, (args, input) => {
  const kept = p.spanBetween(args, "between");
  return {
    schema: input,
    isTimeFilter: true,
    filters: [allColumns(input)],
    reads: (wanted) => [wanted],
    extent: ([extent]) => intersect(extent!, kept),
    needs: (served) => [[{ span: intersect(served, kept) }]],
    run: ([rows]) => rows!,
  };
});

/** The end of the day is the same reading as its start. */
const endTime: p.Parameter<bigint> = {
  ...clockTime,
  parse: (value, role) => (value === "24:00" || value === "24:00:00" ? 0n : clockTime.parse(value, role)),
};

const BETWEEN_TIMES = {
  name: "betweenTimes",
  description: "Keeps the rows whose local time of day lies from `from` up to, but without, `to`.",
  inputs: ["series"],
  parameters: {
    from: p.required(clockTime, "A time of day, such as `09:30` or `09:30:15`."),
    to: p.required(endTime, "A time of day. Unless it is later than `from`, the hours run on past midnight."),
    timeZone: { ...p.timeZone, doc: "The zone whose clock and calendar are read." },
    ...DAYS,
  },
};

export const betweenTimes = defineOperator(BETWEEN_TIMES, (args, input) => {
  const [clock, isChosen] = [new LocalClock(args.timeZone), chosenDays(args)];
  return {
    schema: input,
    filters: [allColumns(input)],
    reads: (wanted) => [wanted],
    run([rows]) {
      const kept = zeros(Uint8Array, rows!.length);
      for (const { start, end, day, midnight } of clock.daysOf(rows!)) {
        if (!isChosen(day)) continue;
        const times = timesOf(rows!).subarray(start, end);
        const from = start + countBefore(times, midnight + args.from);
        const to = start + countBefore(times, midnight + args.to);
        if (args.from < args.to) kept.fill(1, from, to);
        else kept.fill(1, start, to).fill(1, from, end);
      }
      return takeRows(rows!, selectionVector(kept));
    },
  };
});
