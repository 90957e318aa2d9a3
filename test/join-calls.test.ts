// The plans that the joins' table functions make. integration/joins.test.ts runs them.
import { expect, test } from "vitest";
import { planOfCall } from "../src/engine/sql/call.js";
import { parseFields } from "../src/engine/types/ddl.js";
import { expectFailure } from "./support/assertions.js";

function planned(name, tables, args, session = {}) {
  return planOfCall({
    function: name,
    args: Object.entries(args).map(([name, given]) => ({
      name,
      ...(typeof given === "object" ? given : { value: given }),
    })),
    session: { timeZone: "UTC", flintTimeZone: "", isCaseSensitive: false, ...session },
    schemas: tables.map((ddl) => parseFields(ddl)),
  });
}
const argumentsOf = (...call) => planned(...call).plan.at(-1).args;

test("each end is found in its own table, and read in the zone of the setting", () => {
  const tables = ["time timestamp, End date", "time timestamp, END date"];
  const given = { left_end: "end", right_end: "end", right_alias: "r" };
  const times = { timeZone: "Asia/Tokyo" };
  expect(argumentsOf("flint_overlap_join", tables, given, { flintTimeZone: "Asia/Tokyo" })).toMatchObject({
    leftEnd: "End",
    rightEnd: "END",
    leftTimes: times,
    rightTimes: times,
  });
});

test("a date as the bound of a timestamp means what it means in a WHERE", () => {
  const at = { value: "2024-01-02", asInstant: "2024-01-01 15:00:00Z" };
  const boundOf = (type) =>
    argumentsOf(
      "flint_as_known_at",
      [`time timestamp, known ${type}`],
      { column: "KNOWN", at },
      { timeZone: "Asia/Tokyo" },
    ).at;
  expect([boundOf("timestamp"), boundOf("date")]).toEqual([at.asInstant, at.value]);
});

test("lookup's table takes no option of a time, and leaves a wall clock as it is", () => {
  const tables = ["day date, Sym string", "SYM string, sector string"];
  const { plan, isWallClock } = planned(
    "flint_lookup",
    tables,
    { key: "sym", time_column: "day" },
    { timeZone: "Asia/Tokyo" },
  );
  expect(plan[1].options).toEqual({ isBroadcast: true });
  expect(isWallClock).toBe(true);
});

test("merge takes two tables or more, and closed alone is no window", async () => {
  const tables = ["time timestamp, Bid double", "time timestamp, BID double", "time timestamp, bid double"];
  expect(planned("flint_merge", tables, {}).plan.at(-1).inputs).toEqual([0, 1, 2]);
  await expectFailure(() => planned("flint_merge", tables.slice(2), {}), "INVALID_ARGUMENT", "takes 2");
  const args = { summarizers: "count()", closed: "left" };
  await expectFailure(
    () => planned("flint_summarize_windows", tables.slice(2), args),
    "INVALID_ARGUMENT",
    "needs a window",
  );
});
