// Our requests are written for Spark 4. Here they are put into the terms of Spark 3.5's Connect server, with the help of
// the table functions `flint_with` and `flint_causes`, which the bridge has only there.
import { create, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import { SparkflintError } from "../../engine/errors.js";
import type { AnalyzePlanRequestSchema, PlanSchema } from "./generated/spark/connect/base_pb.js";
import type { Expression_LiteralSchema, ExpressionSchema } from "./generated/spark/connect/expressions_pb.js";
import { RelationSchema, type SQLSchema } from "./generated/spark/connect/relations_pb.js";

type Analysis = NonNullable<MessageInitShape<typeof AnalyzePlanRequestSchema>["analyze"]>;
type Plan = MessageInitShape<typeof PlanSchema>;
type Relation = MessageInitShape<typeof RelationSchema>;
type Literal = MessageInitShape<typeof Expression_LiteralSchema>;
type Sql = MessageInitShape<typeof SQLSchema>;

/** The server cuts a message at 2048 characters. */
const START_OF_MESSAGE = 1000;

/** A variable that has no value, which Spark takes out of an identifier. */
export const NO_TEXT = "${sparkflint.nothing}";

/** It fails in a session that has expired. */
export const SESSION_CHECK: Analysis = schemaOf(sql({ query: "SELECT 1" }));

export function planForSpark3({ opType }: Plan): Plan {
  if (opType?.case === "root") return { opType: { case: "root", value: enclosed(opType.value) } };
  const command = opType?.case === "command" ? opType.value.commandType : undefined;
  const planOf = (commandType: typeof command): Plan => ({ opType: { case: "command", value: { commandType } } });
  switch (command?.case) {
    case "sqlCommand": {
      const { query, args, posArgs } = withLiterals(command.value.input!.relType!.value as Sql);
      return planOf({ case: "sqlCommand", value: { sql: query, args, posArgs } });
    }
    case "createDataframeView":
    case "writeOperation":
      return planOf({
        ...command,
        value: { ...command.value, input: enclosed(command.value.input!) },
      } as typeof command);
    default:
      // Only an overwrite that may read its own target sends another command, a checkpoint.
      throw needsSpark4(
        "Overwriting a table of a database that the query reads",
        "Write the rows to files first, and then overwrite the table from those.",
      );
  }
}

export function analysisForSpark3(analysis: Analysis): Analysis {
  switch (analysis.case) {
    case "schema":
    case "explain":
      return { ...analysis, value: { ...analysis.value, plan: planForSpark3(analysis.value.plan!) } } as Analysis;
    case "persist":
    case "unpersist":
      return { ...analysis, value: { ...analysis.value, relation: enclosed(analysis.value.relation!) } } as Analysis;
    default:
      return analysis;
  }
}

/** Asks for the causes of the error that has this message. They come as JSON, in the one column's metadata. */
export function causesQuery(message: string): Analysis {
  // Through UTF-8, which marks a surrogate pair that was cut in two.
  const value = Buffer.from(message.slice(0, START_OF_MESSAGE))
    .toString()
    .replace(/\uFFFD$/, "");
  const posArgs = [{ literalType: { case: "string" as const, value } }];
  return schemaOf(sql({ query: "SELECT * FROM flint_causes(?)", posArgs }));
}

/**
 * Every relation goes through `flint_with`. So the bridge sees each failure of its analysis. And where the server has
 * quietly put a new session in place of one that expired, the query fails, and does not run without our settings.
 */
function enclosed(relation: Relation): Relation {
  return relation.relType?.case === "withRelations" ? translated(relation) : withTables(relation, []);
}

function withTables(root: Relation, tables: readonly Relation[]): Relation {
  const posArgs = [root, ...tables].map((relation): Literal => {
    const value = toBinary(RelationSchema, create(RelationSchema, translated(relation)));
    return { literalType: { case: "binary", value } };
  });
  return sql({ query: `SELECT * FROM flint_with(${posArgs.map(() => "?").join(", ")})`, posArgs });
}

function translated(relation: Relation): Relation {
  const { relType } = relation;
  if (relType?.case === "withRelations") return withTables(relType.value.root!, relType.value.references ?? []);
  if (relType?.case === "sql") return sql(withLiterals(relType.value));
  if (relType?.case === "read" && relType.value.readType?.case === "namedTable") {
    // In this one place Spark 3.5 replaces no variable.
    const unparsedIdentifier = relType.value.readType.value.unparsedIdentifier!.replaceAll(NO_TEXT, "");
    return { relType: { case: "read", value: { readType: { case: "namedTable", value: { unparsedIdentifier } } } } };
  }
  const value = relType?.value as { input?: Relation };
  return value.input
    ? ({ relType: { ...relType, value: { ...value, input: translated(value.input) } } } as Relation)
    : relation;
}

/** Spark 3.5 takes a parameter only as a literal, and in other fields. */
function withLiterals({ query, args, posArgs = [], namedArguments = {}, posArguments = [] }: Sql): Sql {
  const named = Object.entries(namedArguments).map(([name, value]) => [name, literalOf(value)] as const);
  return {
    query,
    args: { ...args, ...Object.fromEntries(named) },
    posArgs: [...posArgs, ...posArguments.map(literalOf)],
  };
}

function literalOf({ exprType }: MessageInitShape<typeof ExpressionSchema>): Literal {
  if (exprType?.case === "literal") return exprType.value;
  throw needsSpark4("A list as a parameter of sql()", "Pass its items one by one, as in array(:a, :b).");
}

export function needsSpark4(what: string, cure: string): SparkflintError {
  return new SparkflintError("VERSION_MISMATCH", `${what} needs Spark 4, and this is Spark 3.5. ${cure}`);
}

function sql(value: Sql): Relation {
  return { relType: { case: "sql", value } };
}

function schemaOf(relation: Relation): Analysis {
  return { case: "schema", value: { plan: { opType: { case: "root", value: relation } } } };
}
