import { takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import { userPredicate } from "../parameters/functions.js";
import { allColumns, defineOperator, type OperatorDefinition } from "./operator.js";
import { readingAll, rowMapper } from "./row-functions.js";
import { required } from "../parameters/parameters.js";

function keepingWhere(name: string, verdict: boolean): OperatorDefinition {
  const declaration = {
    name,
    description: `${verdict ? "Keeps" : "Leaves out"} the rows for which a function is true.`,
    inputs: ["series"],
    parameters: { function: required(userPredicate, "A function of a row that returns true or false.") },
  };
  return defineOperator(declaration, (args, input) => {
    const mapRows = rowMapper(input, `${name}'s function`, { operator: name });
    return {
      schema: input,
      ...readingAll(input),
      streamFilters: [allColumns(input)],
      run: ([rows]) =>
        takeRows(
          rows!,
          selectionVector(Uint8Array.from(mapRows(rows!, (row) => Number(args.function(row) === verdict)))),
        ),
    };
  });
}

export const keepRows = keepingWhere("keepRows", true);

export const deleteRows = keepingWhere("deleteRows", false);
