import { concatTables } from "../columns/table.js";
import { SparkflintError } from "../errors.js";
import { allColumns, defineOperator } from "./operator.js";
import { sortByTime } from "../columns/sort.js";
import { hull } from "../time/span.js";
import { field, type Field, structOf, typeText } from "../types/data-type.js";
import { hasNanoseconds, timeField } from "../types/schema.js";
import { parseType } from "../types/ddl.js";

const MERGE = {
  name: "merge",
  description: "The rows of two or more series, in time order. At equal times they keep the order of the series.",
  inputs: ["first", "second"],
  inputsShareColumns: true,
  takesMoreInputs: true,
  parameters: {},
};

export const merge = defineOperator(MERGE, (_, ...inputs) => {
  const texts = inputs.map((schema) => typeText(structOf(schema.slice(1))));
  const different = texts.find((text) => text !== texts[0]);
  if (different !== undefined) {
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `merge needs the same columns in the same order on all sides, but got ${texts[0]} and ${different}. ` +
        "Align them with keepColumns, renameColumns and cast.",
    );
  }
  const first = inputs[0]!;
  const columns = [...first.keys()].slice(1).map((index) => inputs.map((input) => input[index]!).reduce(merged));
  return {
    schema: [timeField(inputs.some(hasNanoseconds)), ...columns],
    filters: inputs.map((input) => allColumns(input)),
    reads: (wanted) => inputs.map(() => wanted),
    extent: hull,
    run: (tables) => sortByTime(concatTables(tables, first.length)),
  };
});

function merged(column: Field, twin: Field): Field {
  const agree = (part: "type" | "metadata"): boolean => JSON.stringify(column[part]) === JSON.stringify(twin[part]);
  // Types with one text differ only in where they allow nulls, and DDL allows them everywhere.
  return field(
    column.name,
    agree("type") ? column.type : parseType(typeText(column.type)),
    agree("metadata") ? column.metadata : {},
  );
}
