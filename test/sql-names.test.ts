import { expect, test } from "vitest";
import { planOfCall } from "../src/engine/sql/call.js";
import { sqlFunctions } from "../src/engine/sql/catalog.js";
import { parseFields } from "../src/engine/types/ddl.js";

const SESSION = { timeZone: "UTC", flintTimeZone: "", isCaseSensitive: false };

function planned(name, tables, args) {
  const given = Object.entries(args).map(([name, value]) => ({ name, value }));
  return planOfCall({ function: name, args: given, session: SESSION, schemas: tables.map((ddl) => parseFields(ddl)) });
}

test("columns are found in any case, also within summarizers, and in the table that is summarized", () => {
  const { plan, schemas } = planned(
    "flint_window_join",
    ["Stamp timestamp, Sym string, price int", "Stamp timestamp, SYM string, Price double, Size long"],
    { summarizers: "compose(vwap(PRICE, size))", past: "1s", KEY: "sym", time_column: "stamp" },
  );
  expect(schemas[1].map(({ name }) => name)).toEqual(["Stamp", "Sym", "Price", "Size"]);
  expect(plan[0].options.timeColumn).toBe("Stamp");
  expect(plan[2].args).toMatchObject({
    key: ["Sym"],
    window: { past: "1s" },
    summarizers: [{ args: { summarizers: [{ name: "vwap", args: { price: "Price", volume: "Size" } }] } }],
  });
});

test("a new name stays as it is written", () => {
  const table = "time timestamp, Bid double, Ask double";
  expect(planned("flint_rename_columns", [table], { names: { bid: "ask", ASK: "bid" } }).plan[1].args).toEqual({
    names: { Bid: "ask", Ask: "bid" },
  });
  const joined = planned("flint_asof_join", [table, "time timestamp"], { right_time: "bid" });
  expect(joined.plan[2].args.rightTime).toBe("bid");
});

test("a merge meets in all its columns", () => {
  const { schemas } = planned("flint_merge", ["time timestamp, Bid double", "time timestamp, BID double"], {});
  expect(schemas[1][1].name).toBe("Bid");
});

test("the usage tells each argument with its choices and default", () => {
  const { usage } = sqlFunctions().find(({ name }) => name === "flint_summarize_intervals");
  expect(usage).toMatch(/^_FUNC_\(TABLE\(series\), TABLE\(clock\), summarizers\) - One summary/);
  expect(usage).toContain(
    "\n  inclusion - The closed end of each interval. One of 'begin', 'end'. By default 'begin'.",
  );
  expect(usage).toContain("\n  time_unit - ");
});
