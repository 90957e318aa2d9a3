import { takeColumn } from "../../columns/take.js";
import { fieldLike, inputColumn, keyColumns } from "../../parameters/input-columns.js";
import * as p from "../../parameters/parameters.js";
import { projection } from "../columns.js";
import { defineOperator } from "../operator.js";
import { appendingByKey } from "./keyed-columns.js";
import { withRowOffset } from "./row-offset.js";
import { msg, option } from "../../wording.js";

const LAG = {
  name: "lag",
  description: "Adds a column's value from an earlier or a later row of the same key.",
  inputs: ["series"],
  streamLimit: {
    when: msg`with a negative ${option("n")}`,
    reason: "A key's next row may come at any time.",
    cure: "Join the stream to itself with futureLeftJoin and a tolerance.",
  },
  parameters: {
    column: p.required(p.columnNames, "The column to take the value from, or several."),
    n: p.required(
      p.listOf(p.wholeNumber(1 - 2 ** 31)),
      "How many rows earlier, or if it is negative, later. Each number of a list gives a column.",
    ),
    key: p.keyNames,
  },
};

/** One operator for each n appends that lag of every column. A projection then puts each column's lags together. */
export const lag = defineOperator(LAG, (args, input) => {
  const sources = args.column.map((name) => inputColumn(input, name, "lag"));
  const key = keyColumns(input, args.key, "lag's key");
  let schema = input;
  const steps = args.n.map((n) => {
    const added = sources.map((source) => fieldLike(source, `${source.name}_${n < 0 ? `lead${-n}` : `lag${n}`}`));
    const step = {
      ...appendingByKey("lag", schema, key, added),
      ...withRowOffset(schema.length, sources, key, n, (column, _, others) => takeColumn(column, others)),
    };
    schema = step.schema;
    return step;
  });
  const lags = sources.flatMap((_, column) => steps.map((_, step) => input.length + step * sources.length + column));
  return [...steps, projection(schema, [...input.keys(), ...lags])];
});
