import { local } from "sparkflint";
import { expect, test } from "vitest";
import { columnIndex } from "../src/engine/types/schema.js";
import { expectFailure } from "./support/assertions.js";

test("a message lists only the first of 10,000 columns", async () => {
  const row = Object.fromEntries(Array.from({ length: 10_000 }, (_, at) => [`c${at}`, at]));
  const wide = local().fromRows([{ time: new Date(0), ...row }]);
  const unknown = await expectFailure(() => wide.keepColumns("C9999").schema(), "UNKNOWN_COLUMN", 'mean "c9999"');
  const clash = await expectFailure(() => wide.renameColumns({ c1: "c2" }).schema(), "NAME_CLASH");
  for (const { message } of [unknown, clash]) expect(message).toMatch(/^.{0,600}"c38" and 9961 more\./);
});

test("a table with no columns says so", () =>
  expectFailure(() => columnIndex([], "time", "the option timeColumn"), "UNKNOWN_COLUMN", "has no columns"));
