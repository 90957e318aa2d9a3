// A filter or a column of SQL text, as Spark itself evaluates it.
import { type Expression, type ParameterValue, quotedName } from "../../engine/expressions/syntax/expression.js";
import { mayHoldTimes, withTimesFor } from "../../engine/expressions/time-parameters.js";
import { waitingName } from "../../engine/operators/expressions.js";
import type { Schema } from "../../engine/types/schema.js";
import * as r from "./relations.js";

type SchemaAsker = (relation: r.Relation) => Promise<Schema>;

export async function filtered(
  table: r.Relation,
  conditions: readonly Expression[],
  askSchema: SchemaAsker,
): Promise<r.Relation> {
  // A comment may end the text, so a line break follows it.
  return (await withTimes(table, conditions, askSchema)).reduce(
    (input, { text, values }) =>
      values.length === 0
        ? r.filtered(input, text)
        : query(input, (view) => `SELECT * FROM ${view} WHERE (${text}\n)`, values),
    table,
  );
}

/** Under the names at which `addColumns` looks for them. */
export async function appended(
  input: r.Relation,
  columns: Readonly<Record<string, Expression>>,
  askSchema: SchemaAsker,
): Promise<r.Relation> {
  const names = Object.keys(columns).map(waitingName);
  const expressions = await withTimes(input, Object.values(columns), askSchema);
  const values = expressions.flatMap((expression) => expression.values);
  if (values.length === 0)
    return r.withColumns(
      input,
      expressions.map(({ text }, at) => [names[at]!, text]),
    );
  const items = expressions.map(({ text }, at) => `(${text}\n) AS ${r.literalNames(quotedName(names[at]!))}`);
  return query(input, (view) => `SELECT *, ${items.join(", ")} FROM ${view}`, values);
}

async function withTimes(
  input: r.Relation,
  expressions: readonly Expression[],
  askSchema: SchemaAsker,
): Promise<readonly Expression[]> {
  if (!expressions.some(mayHoldTimes)) return expressions;
  const schema = await askSchema(input);
  return expressions.map((expression) => withTimesFor(schema, expression));
}

/** Only a whole query takes parameters. */
function query(input: r.Relation, text: (view: string) => string, values: readonly ParameterValue[]): r.Relation {
  const alias = r.uniqueName();
  const root = r.sqlRelation({ text: text(alias), params: values.map(givenValue) });
  const view: r.Relation = { relType: { case: "subqueryAlias", value: { input: r.unlike(input), alias } } };
  return { relType: { case: "withRelations", value: { root, references: [view] } } };
}

function givenValue(value: ParameterValue): unknown {
  switch (value.type) {
    case "void":
      return null;
    case "list":
      return value.items.map(givenValue);
    case "boolean":
      return value.text === "true";
    case "integer":
    case "double":
      return Number(value.text);
    case "long":
      return BigInt(value.text);
    case "string":
      return value.text;
    case "time":
      return new Date(Number(BigInt(value.text) / 1_000_000n));
    case "binary":
      return Buffer.from(value.text, "hex");
  }
}
