import { concatTables } from "../columns/table.js";
import { SparkflintError } from "../errors.js";
import { allColumns, defineOperator } from "./operator.js";
import { sortByTime } from "../columns/sort.js";
import { hull } from "../time/span.js";
import { field, type Field, structOf, typeText } from "../types/data-type.js";
import { hasNanoseconds, type Schema, timeField } from "../types/schema.js";
import { parseType } from "../types/ddl.js";

const MERGE = {
  name: "merge",
  description: "The rows of both series, in time order.",
  inputs: ["first", "second"],
  inputsShareColumns: true,
  parameters: {},
};

export const merge = defineOperator(MERGE, (_, first, second) => {
  const [firstText, secondText] = [first, second].map((schema: Schema) => typeText(structOf(schema.slice(1))));
  if (firstText !== secondText) {
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `merge needs the same columns in the same order on both sides, but got ${firstText} and ${secondText}. ` +
        "Align them with keepColumns, renameColumns and cast.",
    );
  }
  const merged = (column: Field, twin: Field): Field => {
    const agree = (part: "type" | "metadata"): boolean => JSON.stringify(column[part]) === JSON.stringify(twin[part]);
    // Types with one text differ only in where they allow nulls, and DDL allows them everywhere.
    return field(
      column.name,
      agree("type") ? column.type : parseType(typeText(column.type)),
      agree("metadata") ? column.metadata : {},
    );
  };
  return {
    schema: [
      timeField(hasNanoseconds(first) || hasNanoseconds(second)),
      ...first.slice(1).map((column, index) => merged(column, second[index + 1]!)),
    ],
    filters: [allColumns(first), allColumns(second)],
    reads: (wanted) => [wanted, wanted],
    extent: hull,
    run: (inputs) => sortByTime(concatTables(inputs, first.length)),
  };
});
