import { expect, test } from "vitest";
import { connectorFunctions } from "../src/connectors/index.js";
import { sqlFunctions } from "../src/engine/sql/catalog.js";
import { BY_COLUMN_ARGUMENTS, COLUMN_ARGUMENTS } from "../src/engine/sql/column-case.js";
import { SUMMARIZERS } from "../src/engine/summarizers/index.js";

function takesColumns(parse) {
  try {
    parse.parse(1.5, "it");
    return false;
  } catch (error) {
    return /column name/.test(error.message);
  }
}

test("SQL finds the column of every argument in any case", () => {
  const callables = [
    ...sqlFunctions().map(({ operator }) => operator),
    ...connectorFunctions().flatMap(({ connector }) => (connector.inputs.length > 0 ? [connector] : [])),
    ...SUMMARIZERS,
  ];
  const found = callables.flatMap(({ parameters }) =>
    Object.keys(parameters).filter((name) => takesColumns(parameters[name])),
  );
  // The keys of labels are Warp 10's, and the other two name new columns.
  expect(new Set(found)).toEqual(
    new Set([...COLUMN_ARGUMENTS, ...BY_COLUMN_ARGUMENTS, "labels", "rightTime", "returns"]),
  );
});
