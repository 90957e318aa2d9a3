// Each interface spells the options in errors and warnings its own way, and leaves the user's words alone.
import { local, SparkflintError, summarizers } from "sparkflint";
import { expect, test } from "vitest";
import { printable } from "../src/cli/messages.js";
import { inSql } from "../src/engine/sql/spelling.js";
import { callWith, msg, option, spell } from "../src/engine/wording.js";
import { expectFailure } from "./support/assertions.js";

test.each([
  [option("timeUnit"), "timeUnit", "time_unit", "--time-unit"],
  [option("timeUnit", "ns"), 'timeUnit: "ns"', "time_unit => 'ns'", "--time-unit ns"],
  [option("decimal", ","), 'decimal: ","', "decimal => ','", '--decimal ","'],
  [option("nullValue", "$x"), 'nullValue: "$x"', "null_value => '$x'", "--null-value '$x'"],
  [
    option("invalidCells", "null", "drop"),
    'invalidCells: "null" or "drop"',
    "invalid_cells => 'null' or 'drop'",
    "--invalid-cells null or drop",
  ],
  [option("header", false), "header: false", "header => false", "--no-header"],
  [option("multiLine", true), "multiLine: true", "multi_line => true", "--multi-line"],
  [
    option("dayFirst", true, false),
    "dayFirst: true or false",
    "day_first => true or false",
    "--day-first or --month-first",
  ],
  [
    option("mode", "overwrite", "append"),
    'mode: "overwrite" or "append"',
    "mode => 'overwrite' or 'append'",
    "--overwrite",
  ],
  [option("tokenSecret"), "tokenSecret", "token_secret", "tokenSecret"],
  [
    callWith("cast", "types", { "it's": "double" }),
    `cast({ "it's": "double" })`,
    "flint_cast(TABLE(…), map('it\\'s', 'double'))",
    `--types "it's=double"`,
  ],
])("%s is spelled for each interface", (mention, typeScript, sql, commandLine) => {
  const error = new SparkflintError("INVALID_ARGUMENT", msg`Pass ${mention}.`);
  expect([error.message, spell(error, inSql), printable(error)]).toEqual(
    [typeScript, sql, commandLine].map((spelled) => `Pass ${spelled}.`),
  );
});

test("a column that is named like an option keeps its name", async () => {
  const series = local().fromRows([{ time: new Date(0) }], { timeColumn: "timeUnit" });
  const error = await expectFailure(() => series.count(), "UNKNOWN_COLUMN");
  expect(printable(error)).toMatch(/"timeUnit" for the option --time-column/);
  expect(spell(error, inSql)).toMatch(/"timeUnit" for the option time_column/);
});

test("a refused argument is named as data, but a summarizer's is written alike everywhere", async () => {
  const rows = local().fromRows([{ time: new Date(0), v: 1 }]);
  const refused = await expectFailure(() => rows.fill("v", { method: "linear", maxGap: 5 }), "INVALID_DURATION");
  expect(refused.parts).toEqual(["fill's ", { option: "maxGap" }, ' is 5. Give text with a unit, such as "5s".']);
  const ofSummarizer = await expectFailure(() => summarizers.emaHalfLife("v", 5), "INVALID_DURATION");
  expect(printable(ofSummarizer)).toMatch(/^emaHalfLife's halfLife is 5/);
});

test("the parts hold no secret either", () => {
  const { parts } = new SparkflintError("UNREACHABLE", msg`Check ${option("url")}: https://me:hunter2@host/`);
  expect(parts).toEqual(["Check ", { option: "url" }, ": https://me:…@host/"]);
});
