// Spark Connect's relations and expressions, as plain data.
import type { MessageInitShape } from "@bufbuild/protobuf";
import { toArrowSchema } from "../../engine/arrow/export.js";
import { instantOf, isAbsent } from "../../engine/values/build-column.js";
import { encodeTable } from "../../engine/arrow/ipc.js";
import type { Table } from "../../engine/columns/table.js";
import { refuse } from "../../engine/parameters/parameters.js";

import { structOf } from "../../engine/types/data-type.js";
import type { Schema } from "../../engine/types/schema.js";
import type { PlanInit } from "../connect/execution.js";
import type { CommandSchema } from "../connect/generated/spark/connect/commands_pb.js";
import type { Expression_LiteralSchema, ExpressionSchema } from "../connect/generated/spark/connect/expressions_pb.js";
import type { RelationSchema } from "../connect/generated/spark/connect/relations_pb.js";
import { NO_TEXT } from "../connect/spark-3.js";
import type { ProjectedColumn, SqlQuery, TextOptions } from "../backend/nodes.js";
import { isA } from "../../engine/types/kinds.js";
import { randomUUID } from "node:crypto";

export type Relation = MessageInitShape<typeof RelationSchema>;
export type Expression = MessageInitShape<typeof ExpressionSchema>;
type Literal = NonNullable<MessageInitShape<typeof Expression_LiteralSchema>["literalType"]>;
type Command = NonNullable<MessageInitShape<typeof CommandSchema>["commandType"]>;

export function rootPlan(relation: Relation): PlanInit {
  return { opType: { case: "root", value: relation } };
}

export function commandPlan(commandType: Command): PlanInit {
  return { opType: { case: "command", value: { commandType } } };
}

export function dataSource(value: {
  format: string;
  options: TextOptions;
  paths?: string[];
  schema?: string | undefined;
}): Relation {
  return { relType: { case: "read", value: { readType: { case: "dataSource", value } } } };
}

export function streamSource(value: Parameters<typeof dataSource>[0]): Relation {
  return { relType: { case: "read", value: { isStreaming: true, readType: { case: "dataSource", value } } } };
}

export function namedTable(name: string): Relation {
  return {
    relType: {
      case: "read",
      value: { readType: { case: "namedTable", value: { unparsedIdentifier: literalNames(name) } } },
    },
  };
}

export function localRelation(schema: Schema, rows: Table): Relation {
  const data = encodeTable(
    rows,
    toArrowSchema(schema.map((column, index) => ({ ...column, name: `c${index}`, metadata: {} }))),
  );
  return { relType: { case: "localRelation", value: { data, schema: JSON.stringify(structOf(schema)) } } };
}

export function sqlRelation({ text, params }: Pick<SqlQuery, "text" | "params">): Relation {
  const named = Array.isArray(params) ? [] : Object.entries(params);
  const value = {
    query: text,
    posArguments: Array.isArray(params)
      ? params.map((param, index) => parameter(param, `sql's parameter ${index + 1}`))
      : [],
    namedArguments: Object.fromEntries(
      named.map(([name, param]) => [name, parameter(param, `sql's parameter ${name}`)]),
    ),
  };
  return { relType: { case: "sql", value } };
}

export function filtered(input: Relation, condition: string): Relation {
  return { relType: { case: "filter", value: { input, condition: sqlExpression(condition) } } };
}

export function withColumns(
  input: Relation,
  columns: readonly (readonly [name: string, expression: string])[],
): Relation {
  const aliases = columns.map(([name, expression]) => ({ name: [name], expr: sqlExpression(expression) }));
  return { relType: { case: "withColumns", value: { input, aliases } } };
}

export function limited(input: Relation, limit: number): Relation {
  return { relType: { case: "limit", value: { input, limit } } };
}

export function projected(input: Relation, expressions: readonly string[]): Relation {
  return selected(input, expressions.map(sqlExpression));
}

export function selected(input: Relation, expressions: Expression[]): Relation {
  return { relType: { case: "project", value: { input, expressions } } };
}

export function withProjection(input: Relation, columns: readonly ProjectedColumn[]): Relation {
  const renamed = columns.flatMap(({ from }, at) => (from === undefined ? [] : [alias(attribute(from), `c${at}`)]));
  const computed = columns.map(({ name, sql, metadata }, at) =>
    alias(sql ? sqlExpression(sql(`c${at}`)) : attribute(`c${at}`), name, metadata),
  );
  return selected(selected(input, renamed), computed);
}

/** The same rows, for a view of ours. Dropping a view uncaches whatever equals it, so none may equal a table. */
export function unlike(input: Relation): Relation {
  return filtered(input, "true");
}

/** The bridge's node, over tables that Spark holds as views while it analyses the call. */
export function bridgeCall(
  name: "flint_plan" | "flint_connect" | "flint_first" | "flint_counted",
  json: object | number | string,
  inputs: readonly Relation[],
): Relation {
  const viewPrefix = uniqueName();
  const references = inputs.map((input, index): Relation => ({
    relType: { case: "subqueryAlias", value: { input: unlike(input), alias: `${viewPrefix}_${index}` } },
  }));
  const tables = inputs.map((_, index) => `, TABLE(${viewPrefix}_${index})`).join("");
  const root = sqlRelation({
    text: `SELECT * FROM ${name}(:json${tables})`,
    params: { json: JSON.stringify(json) },
  });
  return references.length === 0 ? root : { relType: { case: "withRelations", value: { root, references } } };
}

export function viewCommand(input: Relation, name: string, replace: boolean): PlanInit {
  return commandPlan({ case: "createDataframeView", value: { input, name: literalNames(quotedName(name)), replace } });
}

export function uniqueName(): string {
  return `flint_${randomUUID().replaceAll("-", "")}`;
}

function quotedName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/**
 * Spark replaces `${…}` in an identifier, also within backticks. It does so once, so a variable that has no value
 * between the `$` and the `{` keeps them as they are.
 */
export function literalNames(identifier: string): string {
  return identifier.replace(/`[^`]*`/g, (name) => name.replaceAll("${", () => `$${NO_TEXT}{`));
}

/** A column, or a field within it. */
export function attribute(...names: string[]): Expression {
  return { exprType: { case: "unresolvedAttribute", value: { unparsedIdentifier: names.map(quotedName).join(".") } } };
}

export function call(functionName: string, args: Expression[]): Expression {
  return { exprType: { case: "unresolvedFunction", value: { functionName, arguments: args } } };
}

export function text(value: string): Expression {
  return parameter(value, "Text");
}

export function alias(expr: Expression, name: string, metadata?: object): Expression {
  return { exprType: { case: "alias", value: { expr, name: [name], metadata: metadata && JSON.stringify(metadata) } } };
}

export function sqlExpression(expression: string): Expression {
  return { exprType: { case: "expressionString", value: { expression } } };
}

function parameter(value: unknown, role: string): Expression {
  if (!Array.isArray(value)) return { exprType: { case: "literal", value: { literalType: literal(value, role) } } };
  return call(
    "array",
    value.map((item) => parameter(item, role)),
  );
}

function literal(value: unknown, role: string): Literal {
  if (isAbsent(value)) return { case: "null", value: { kind: { case: "null", value: {} } } };
  if (typeof value === "string") return { case: "string", value };
  if (typeof value === "boolean") return { case: "boolean", value };
  // LIMIT and many functions take only an int.
  if (typeof value === "number")
    return Object.is(value | 0, value) ? { case: "integer", value } : { case: "double", value };
  if (typeof value === "bigint" && BigInt.asIntN(64, value) === value) return { case: "long", value };
  if (isA(value, "Uint8Array")) return { case: "binary", value };
  const nanos = isA(value, "Date") ? instantOf(value) : undefined;
  if (nanos !== undefined) return { case: "timestamp", value: nanos / 1000n };
  return refuse(value, role, "text, a number, a 64-bit bigint, a boolean, a Date, bytes, null or a list of those");
}
