// From an expression's syntax and a series' schema to a term.
import { timesOf } from "../columns/times.js";
import { quote, quoteAll, SparkflintError } from "../errors.js";
import { formatInstant } from "../time/calendar.js";
import { isNumeric, typeText } from "../types/data-type.js";
import { columnIndex, fieldNames, hasNanoseconds, type Schema, TIME_UNIT_KEY } from "../types/schema.js";
import { decorationOf } from "../values/decorated-numbers.js";
import { msg, option } from "../wording.js";
import { cast, NANOSECONDS_CURE } from "./casts.js";
import { FUNCTIONS } from "./functions.js";
import { vectorOf } from "./kernels/vector.js";
import type { Expression, ParameterValue } from "./syntax/expression.js";
import { argumentsOf, nodesOf, parse, type Syntax } from "./syntax/parser.js";
import { type Batch, constant, RowFailure, type Term, Unsupported, UnsupportedTypes } from "./term.js";
import { asMicroseconds } from "./times.js";
import { isInterval, isTime } from "./types.js";

/** Binding and evaluating recurse. `a + b + c` is two deep. */
const MOST_DEPTH = 500;
/** BETWEEN, CASE and a few functions evaluate an operand twice or more, which nesting would multiply without end. */
const MOST_WORK = 200_000;
const REPEATING: readonly string[] = ["BETWEEN", "IN", "nullif", "nanvl"];

/** Column metadata by which Spark compares text in another way than by its bytes. */
export const COLLATED_KEY = "__COLLATIONS";
const PADDED_KEY = "__CHAR_VARCHAR_TYPE_STRING";

/** Spark calls these functions without parentheses. */
const NILADIC = /^(current_\w+|user|session_user)$/i;

/** The first part of the text that the evaluator lacks whatever the columns are, as a noun. */
export function missingPart(text: string, syntax: Syntax = parse(text)): string | undefined {
  const lists = new Set<Syntax | undefined>();
  for (const node of nodesOf(syntax)) {
    if (node.kind === "unknown") {
      const rest = text.slice(node.start, node.end);
      if (rest === "") return `The unfinished SQL ${quote(text)}`;
      return `The SQL at ${quote(rest)}, if it is right${text.includes("&&") ? " (SQL writes && as AND)" : ""},`;
    }
    if (node.kind !== "call") continue;
    if (node.name === "array_contains") lists.add(node.args[0]);
    if (FUNCTIONS.has(node.name) || (node.name === "array" && lists.has(node))) continue;
    const what = /^[a-z\d_]/.test(node.name) ? "function" : "operator";
    return `The ${what} ${node.name.replace("UNARY ", "")}, in ${quote(text.slice(node.start, node.end))},`;
  }
  return undefined;
}

export function needsSpark(part: string): SparkflintError {
  return new SparkflintError(
    "NEEDS_SPARK",
    `${part} needs Spark, and local() has none. Use a session from connect(), or a function of the row.`,
  );
}

export class Binder {
  readonly syntax: Syntax;
  private work = 0;

  /** `role` names the expression in errors, as in `filter's condition`. */
  constructor(
    private readonly expression: Expression,
    private readonly schema: Schema,
    private readonly role: string,
  ) {
    this.syntax = parse(expression.text);
  }

  /** `repeats` is how often the part will be evaluated for a batch. */
  bind(syntax: Syntax = this.syntax, depth = 0, repeats = 1): Term {
    this.work += repeats;
    if (depth > MOST_DEPTH || this.work > MOST_WORK)
      throw needsSpark(`An expression of more than ${MOST_DEPTH} levels or ${MOST_WORK} steps, as ${this.role} is,`);
    if (syntax.kind === "unknown" || (syntax.kind === "call" && !FUNCTIONS.has(syntax.name)))
      throw needsSpark(missingPart(this.expression.text, syntax)!);
    const isRepeating = syntax.kind === "call" && REPEATING.includes(syntax.name);
    const operands = this.operandsOf(syntax).map((operand, at) =>
      "kind" in operand ? this.bind(operand, depth + 1, isRepeating && at === 0 ? 2 * repeats : repeats) : operand,
    );
    try {
      return this.naming(syntax, this.build(syntax, operands));
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      const mayBeNanoseconds = error instanceof UnsupportedTypes && operands.some((term) => this.isNanoseconds(term));
      const part = `${this.quoted(syntax)} in ${this.role}, ${error.message},`;
      if (!mayBeNanoseconds) throw needsSpark(part);
      throw new SparkflintError("TYPE_MISMATCH", `${part} does not take a long. ${NANOSECONDS_CURE}`);
    }
  }

  /** A list is no value here, so `array_contains` gets its items. */
  private operandsOf(syntax: Syntax): readonly (Syntax | Term)[] {
    if (syntax.kind !== "call" || syntax.name !== "array_contains") return argumentsOf(syntax);
    const [list, value, ...others] = syntax.args;
    const given = list?.kind === "parameter" ? this.expression.values[list.index] : undefined;
    if (value && others.length === 0) {
      if (list!.kind === "call" && list!.name === "array") return [value, ...list!.args];
      if (given?.type === "list" && given.items.every(({ type }) => type !== "list" && type !== "binary"))
        return [value, ...given.items.map(parameterTerm)];
    }
    throw needsSpark(`${this.quoted(syntax)} in ${this.role}, whose list is neither array(…) nor a parameter,`);
  }

  private build(syntax: Exclude<Syntax, { kind: "unknown" }>, operands: readonly Term[]): Term {
    switch (syntax.kind) {
      case "literal":
        return { ...constant(syntax.type, syntax.value), isLiteral: true };
      case "parameter":
        return parameterTerm(this.expression.values[syntax.index] ?? this.refuseMarker());
      case "column":
        return this.column(syntax.name);
      case "cast":
        if (!isSupported(syntax.type)) throw new Unsupported(`to ${syntax.type}`);
        return cast(operands[0]!, syntax.type, syntax.isTry);
      case "call": {
        const builder = FUNCTIONS.get(syntax.name)!;
        if (operands.length < builder.least || operands.length > builder.most)
          throw new Unsupported(`with ${operands.length} arguments`);
        return { ...builder.build(operands), isLiteral: false };
      }
    }
  }

  private isNanoseconds({ type, columns }: Term): boolean {
    return type === "long" && columns.some((column) => TIME_UNIT_KEY in this.schema[column]!.metadata);
  }

  private refuseMarker(): never {
    throw new SparkflintError("INVALID_ARGUMENT", `${this.role} has a ? and no value for it. Give a list of values.`);
  }

  /** As in Spark, a name matches in any case. */
  columnNamed(name: string): number {
    const alike = fieldNames(this.schema).filter((candidate) => candidate.toLowerCase() === name.toLowerCase());
    if (alike.length > 1) {
      const message = `${this.role} names ${quote(name)}, which SQL cannot tell among ${quoteAll(alike)}. Rename one.`;
      throw new SparkflintError("NAME_CLASH", message);
    }
    if (alike.length === 0 && NILADIC.test(name)) throw needsSpark(`The function ${name}`);
    return columnIndex(this.schema, alike[0] ?? name, this.role);
  }

  private column(name: string): Term {
    const index = this.columnNamed(name);
    const { type, metadata } = this.schema[index]!;
    const isPadded = String(metadata[PADDED_KEY]).startsWith("char");
    if (COLLATED_KEY in metadata || isPadded) throw new Unsupported("which is collated or padded text");
    if (typeof type !== "string" || !isSupported(type)) throw new Unsupported(`which has the type ${typeText(type)}`);
    const read = { type, columns: [index], strictColumns: [index] };
    if (type === "void") return constant(type, null);
    const stored: Term = { ...read, evaluate: ({ columns }) => vectorOf(columns[index]!, type) };
    if (decorationOf({ type, metadata })) {
      const types = { [this.schema[index]!.name]: "double" };
      return { ...stored, asNumbers: msg`Read the column as numbers, with ${option("types", types)}.` };
    }
    if (index > 0) return stored;
    if (hasNanoseconds(this.schema)) return { ...stored, timeStep: 1n };
    // The engine holds every series' time in nanoseconds.
    return { ...read, timeStep: 1000n, evaluate: ({ columns }) => asMicroseconds(columns[0]!) };
  }

  /** The term, with errors that name this part of the text. They have the code and the class that Spark's would. */
  private naming(syntax: Syntax, term: Term): Term {
    if (!term.canFail) return term;
    const evaluate = (batch: Batch): ReturnType<Term["evaluate"]> => {
      try {
        return term.evaluate(batch);
      } catch (error) {
        if (!(error instanceof RowFailure)) throw error;
        const { errorClass, problem, row, cure } = error;
        const place = `in the row at ${formatInstant(timesOf(batch)[row]!)} UTC`;
        const message = msg`[${errorClass}] ${this.quoted(syntax)} in ${this.role} ${problem} ${place}. ${cure}`;
        throw new SparkflintError("SPARK_ERROR", message, { errorClass });
      }
    };
    return { ...term, evaluate };
  }

  private quoted({ start, end }: Syntax): string {
    return quote(this.expression.text.slice(start, end));
  }
}

function isSupported(type: string): boolean {
  return ["boolean", "string", "void"].includes(type) || isNumeric(type) || isTime(type) || isInterval(type);
}

function parameterTerm(value: ParameterValue): Term {
  const literal = (type: string, scalar: Parameters<typeof constant>[1]): Term => ({
    ...constant(type, scalar),
    isLiteral: true,
  });
  switch (value.type) {
    case "void":
      return literal("void", null);
    case "boolean":
      return literal("boolean", Number(value.text === "true"));
    case "double":
      return literal("double", Number(value.text));
    case "integer":
    case "long":
      return literal(value.type, BigInt(value.text));
    case "string":
      return literal("string", value.text);
    case "time":
      return literal("timestamp", BigInt(value.text) / 1000n);
    default:
      throw new Unsupported(`which is ${value.type === "list" ? "a list" : "bytes"}`);
  }
}
