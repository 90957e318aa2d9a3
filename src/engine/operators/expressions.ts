// The operators that evaluate SQL text. A client plans them in place of Spark's own filter and projection.
import { takeRows, tableOf } from "../columns/table.js";
import { quote } from "../errors.js";
import { bindCondition, bindValue, type BoundCondition, type BoundValue } from "../expressions/evaluator.js";
import type { Expression } from "../expressions/syntax/expression.js";
import * as p from "../parameters/parameters.js";
import { ALL_TIME, intersect, isEmpty, NO_TIME, type Span, widthOf } from "../time/span.js";
import { field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import { allColumns, type Computation, defineOperator, type Operator } from "./operator.js";

export interface Evaluation extends Computation {
  readonly expression: BoundValue | BoundCondition;
  /** The columns that the expression sees. */
  readonly input: Schema;
}

export function isEvaluation(operator: Operator | undefined): operator is Evaluation {
  return operator !== undefined && "expression" in operator;
}

const expression = p.parameter("object", (value, role) =>
  p.isRecord(value) && typeof value.text === "string" && Array.isArray(value.values)
    ? (value as unknown as Expression)
    : p.refuse(value, role, "SQL text with the values of its parameters"),
);

const FILTER = {
  name: "filter",
  description: "Keeps the rows for which a SQL condition is true.",
  inputs: ["series"],
  internal: true,
  parameters: { condition: expression },
};

export const filter = defineOperator(FILTER, (args, input): Evaluation => {
  const condition = bindCondition(args.condition, input, "filter's condition");
  const kept = (span: Span): Span => {
    const within = intersect(span, condition.span);
    return isEmpty(within) ? NO_TIME : within;
  };
  return {
    schema: input,
    expression: condition,
    input,
    filters: [allColumns(input)],
    isTimeFilter: widthOf(kept(ALL_TIME)) < widthOf(ALL_TIME),
    reads: (wanted) => [[...wanted, ...condition.columns]],
    needs: (span) => [[{ span: kept(span) }]],
    extent: ([extent]) => kept(extent!),
    run([rows]) {
      const passing = condition.select(rows!);
      return passing.length === rows!.length ? rows! : takeRows(rows!, passing);
    },
  };
});

/** Where a column's value waits for `addColumns` to put it in its place, so that the others still see the original row. */
export function waitingName(column: string): string {
  return `sparkflint result ${column}`;
}

const EVALUATE = {
  name: "evaluate",
  description: "Appends the values of SQL expressions, for addColumns.",
  inputs: ["series"],
  internal: true,
  parameters: { columns: p.byName(expression) },
};

/** An operator for each column, so that one which nothing reads is not computed, and cannot fail. */
export const evaluate = defineOperator(EVALUATE, ({ columns }, input) => {
  let schema = input;
  return [...columns].map(([name, given]): Evaluation => {
    const value = bindValue(given, input, `addColumns's ${quote(name)}`);
    const passThrough = allColumns(schema);
    schema = [...schema, field(waitingName(name), value.type)];
    return {
      schema,
      expression: value,
      input,
      passThrough,
      filters: [passThrough],
      reads: () => [value.columns],
      run: ([rows]) => tableOf([...rows!.columns, value.compute(rows!)]),
    };
  });
});
