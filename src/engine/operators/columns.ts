import { defineOperator, type Projection } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { columnIndex, type Schema, withoutClash } from "../types/schema.js";

/** The operator that gives these input columns, in this order. */
export function projection(input: Schema, indices: readonly number[] = [...input.keys()]): Projection {
  return { schema: indices.map((index) => input[index]!), passThrough: indices };
}

/** The position of a column that an operator is about to change, which `time` may not be. */
export function changeableColumn(input: Schema, name: string, operator: string): number {
  const index = columnIndex(input, name, operator);
  if (index > 0) return index;
  throw p.invalid(
    `${operator} cannot touch "time", which every series has. Call toDF() to get a table without that rule.`,
  );
}

const KEEP_COLUMNS = {
  name: "keepColumns",
  description: "Keeps `time` and these columns.",
  inputs: ["series"],
  parameters: { columns: p.required(p.columnNames, "The columns to keep, in their new order.") },
};

export const keepColumns = defineOperator(KEEP_COLUMNS, ({ columns }, input) => {
  const indices = columns.map((name) => columnIndex(input, name, "keepColumns"));
  return projection(input, [0, ...indices.filter((index) => index > 0)]);
});

const DELETE_COLUMNS = {
  name: "deleteColumns",
  description: "Leaves these columns out.",
  inputs: ["series"],
  parameters: { columns: p.required(p.columnNames, "The columns to leave out.") },
};

export const deleteColumns = defineOperator(DELETE_COLUMNS, ({ columns }, input) => {
  const deleted = columns.map((name) => changeableColumn(input, name, "deleteColumns"));
  return projection(
    input,
    [...input.keys()].filter((index) => !deleted.includes(index)),
  );
});

export const renameColumns = defineOperator(
  {
    name: "renameColumns",
    description: "Renames columns.",
    inputs: ["series"],
    parameters: { names: p.required(p.byColumn(p.newColumnName), "For each column, its new name.") },
  },
  ({ names }, input) => {
    for (const name of names.keys()) changeableColumn(input, name, "renameColumns");
    const renamed = input.map((column) => ({ ...column, name: names.get(column.name) ?? column.name }));
    return {
      ...projection(input),
      schema: withoutClash(renamed, "renameColumns", "Choose another name, or rename both."),
    };
  },
);
