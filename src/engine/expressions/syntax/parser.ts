// Spark SQL's expressions, with the precedence of its grammar. What the parser cannot read becomes an `unknown` node, and
// the rest of the tree is still of use.
import { parseType } from "../../types/ddl.js";
import { intervalLiteral, type Literal, numberLiteral, stringValue, timeOfText } from "./literals.js";
import { Cursor, keywordOf, type Place, type Token, tokenize, UnknownSyntax } from "./tokens.js";

export type Syntax = Place &
  (
    | ({ readonly kind: "literal" } & Literal)
    | { readonly kind: "column"; readonly name: string }
    | { readonly kind: "parameter"; readonly index: number }
    | { readonly kind: "cast"; readonly args: readonly [Syntax]; readonly type: string; readonly isTry: boolean }
    /** An operator has its symbol or its keyword in capitals as its name, and a function its name in lower case. */
    | { readonly kind: "call"; readonly name: string; readonly args: readonly Syntax[] }
    /** Its place is where the reading stopped. */
    | { readonly kind: "unknown" }
  );

/** The binary operators below NOT and the predicates, from the loosest to the tightest. */
const LEVELS: readonly (readonly string[])[] = [
  ["=", "==", "<=>", "<>", "!=", "<", "<=", ">", ">=", "!>", "!<"],
  ["|"],
  ["^"],
  ["&"],
  ["<<", ">>", ">>>"],
  ["+", "-", "||"],
  ["*", "/", "%", "DIV"],
];

const SYNONYMS: Readonly<Record<string, string>> = { "==": "=", "<>": "!=", "!>": "<=", "!<": ">=" };

const KEYWORD_LITERALS: Readonly<Record<string, Literal>> = {
  NULL: { type: "void", value: null },
  TRUE: { type: "boolean", value: 1 },
  FALSE: { type: "boolean", value: 0 },
};

const TIME_KEYWORDS = ["DATE", "TIMESTAMP", "TIMESTAMP_LTZ", "TIMESTAMP_NTZ"];
const EXTRACTED = ["YEAR", "QUARTER", "MONTH", "DAY", "DAYOFWEEK", "HOUR", "MINUTE"];
/** Words that start something other than a column. */
const NO_COLUMNS = ["SELECT", "TABLE", "VALUES", "WITH", "FROM", "DISTINCT", "NOT", "AND", "OR", "WHEN", "THEN"];

/** Keeps the parser's recursion within the stack. */
const MOST_NESTING = 100;

export function parse(text: string): Syntax {
  // Spark puts the values of its variables in their place, also within strings.
  const variable = text.indexOf("${");
  if (variable >= 0) return { kind: "unknown", start: variable, end: text.length };
  return new Parser(text).whole();
}

export function argumentsOf(syntax: Syntax): readonly Syntax[] {
  return "args" in syntax ? syntax.args : [];
}

/** The node and all below it, once each. A long chain of operators is deep, so this does not recurse. */
export function* nodesOf(root: Syntax): Generator<Syntax> {
  // The branches of a CASE share its subject.
  const seen = new Set<Syntax>();
  const waiting = [root];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (seen.has(next)) continue;
    seen.add(next);
    yield next;
    for (const argument of argumentsOf(next).toReversed()) waiting.push(argument);
  }
}

class Parser extends Cursor {
  private readonly markers: ReadonlyMap<Token, number>;
  private nesting = 0;

  constructor(private readonly text: string) {
    super(tokenize(text));
    this.markers = new Map(this.tokens.filter(({ kind }) => kind === "marker").map((token, index) => [token, index]));
  }

  whole(): Syntax {
    try {
      const syntax = this.expression();
      return this.peek() ? this.refuse() : syntax;
    } catch (error) {
      return this.unknown(error);
    }
  }

  private unknown(error: unknown): Syntax {
    if (!(error instanceof UnknownSyntax)) throw error;
    return { kind: "unknown", start: error.token?.start ?? this.text.length, end: this.text.length };
  }

  private call(first: Place, name: string, ...args: Syntax[]): Syntax {
    return { kind: "call", name, args, ...this.since(first) };
  }

  private nested(read: () => Syntax): Syntax {
    try {
      return ++this.nesting > MOST_NESTING ? this.refuse() : read();
    } finally {
      this.nesting--;
    }
  }

  private expression(): Syntax {
    return this.nested(() => this.chain(["OR"], () => this.chain(["AND"], () => this.negation())));
  }

  /** Operators of one precedence, which bind to the left. */
  private chain(operators: readonly string[], operand: () => Syntax): Syntax {
    const first = this.peek() ?? this.refuse();
    let left = operand();
    for (let name = this.acceptAny(operators); name; name = this.acceptAny(operators))
      left = this.call(first, SYNONYMS[name] ?? name, left, operand());
    return left;
  }

  private negation(): Syntax {
    const first = this.peek() ?? this.refuse();
    if (!this.acceptAny(["NOT", "!"])) return this.predicate(first, this.value());
    const operand = this.nested(() => this.negation());
    return this.call(first, "NOT", operand);
  }

  private predicate(first: Token, value: Syntax): Syntax {
    const isTest = this.accept("IS");
    const isNegated = this.accept("NOT");
    const positive = isTest ? this.test(first, value) : this.match(first, value);
    if (!positive) return isNegated ? this.refuse() : value;
    return isNegated ? this.call(first, "NOT", positive) : positive;
  }

  /** What follows IS. */
  private test(first: Token, value: Syntax): Syntax {
    if (this.accept("NULL")) return this.call(first, "isnull", value);
    if (this.sees("TRUE") || this.sees("FALSE")) return this.call(first, "<=>", value, this.primary());
    if (!this.accept("DISTINCT", "FROM")) this.refuse();
    return this.call(first, "NOT", this.call(first, "<=>", value, this.value()));
  }

  private match(first: Token, value: Syntax): Syntax | undefined {
    if (this.accept("BETWEEN")) {
      const lower = this.value();
      this.expect("AND");
      return this.call(first, "BETWEEN", value, lower, this.value());
    }
    if (this.accept("IN")) {
      const args = [value, ...this.inParentheses(() => this.list())];
      return { kind: "call", name: "IN", args, ...this.since(first) };
    }
    const name = this.acceptAny(["LIKE", "ILIKE", "RLIKE", "REGEXP"]);
    return name === undefined ? undefined : this.call(first, name, value, this.value());
  }

  private value(level = 0): Syntax {
    return level < LEVELS.length ? this.chain(LEVELS[level]!, () => this.value(level + 1)) : this.signed();
  }

  private signed(): Syntax {
    const first = this.peek() ?? this.refuse();
    // A minus before a number is part of it, so -2147483648 is an int.
    const isLiteral = this.sees("-") && this.peek(1)?.kind === "number";
    const sign = isLiteral ? undefined : this.acceptAny(["-", "+", "~"]);
    if (sign) {
      const operand = this.nested(() => this.signed());
      return this.call(first, `UNARY ${sign}`, operand);
    }
    let value = this.primary();
    for (let suffix; (suffix = this.acceptAny(["::", ".", "["]));) {
      if (suffix === "::") {
        value = { kind: "cast", args: [value], type: this.type(), isTry: false, ...this.since(first) };
        continue;
      }
      if (suffix === "[") this.expression();
      this.next();
      value = { kind: "unknown", ...this.since(first) };
    }
    return value;
  }

  private primary(): Syntax {
    if (this.sees("(")) return this.inParentheses(() => [this.expression()])[0]!;
    const token = this.next();
    const literal = this.literal(token);
    if (literal) return { kind: "literal", ...literal, ...this.since(token) };
    if (token.kind === "marker") return { kind: "parameter", index: this.markers.get(token)!, ...this.since(token) };
    if (token.kind === "name")
      return { kind: "column", name: token.text.slice(1, -1).replaceAll("``", "`"), ...this.since(token) };
    const keyword = keywordOf(token);
    if (token.kind !== "word" || NO_COLUMNS.includes(keyword)) throw new UnknownSyntax(token);
    if (keyword === "CASE") return this.caseWhen(token);
    return this.sees("(") ? this.functionCall(token) : { kind: "column", name: token.text, ...this.since(token) };
  }

  private literal(token: Token): Literal | undefined {
    const keyword = keywordOf(token);
    if (token.kind === "number") return numberLiteral(token, false);
    if (keyword === "-" && this.peek()?.kind === "number") return numberLiteral(this.next(), true);
    if (token.kind === "string") return { type: "string", value: stringValue(token) };
    if (keyword === "INTERVAL") return intervalLiteral(this);
    if (!TIME_KEYWORDS.includes(keyword) || this.peek()?.kind !== "string") return KEYWORD_LITERALS[keyword];
    const type = parseType(keyword) as string;
    const value = timeOfText(stringValue(this.next()), type);
    if (value === undefined) throw new UnknownSyntax(token);
    return { type, value };
  }

  /** The arguments are pairs of a condition and a value, and then the value of ELSE, if any. */
  private caseWhen(first: Token): Syntax {
    const subject = this.sees("WHEN") ? undefined : this.expression();
    const args: Syntax[] = [];
    do {
      this.expect("WHEN");
      const condition = this.expression();
      args.push(subject ? this.call(subject, "=", subject, condition) : condition);
      this.expect("THEN");
      args.push(this.expression());
    } while (this.sees("WHEN"));
    if (this.accept("ELSE")) args.push(this.expression());
    this.expect("END");
    return this.call(first, "CASE", ...args);
  }

  private functionCall(first: Token): Syntax {
    const name = first.text.toLowerCase();
    let type: string | undefined;
    let extracted: string | undefined;
    const args = this.inParentheses(() => {
      if (name === "extract") {
        extracted = this.acceptAny(EXTRACTED) ?? this.refuse();
        this.expect("FROM");
      }
      if (name !== "cast" && name !== "try_cast") return this.sees(")") ? [] : this.list();
      const operand = this.expression();
      this.expect("AS");
      type = this.type();
      return [operand];
    });
    if (type) return { kind: "cast", args: [args[0]!], type, isTry: name === "try_cast", ...this.since(first) };
    const isUnread = ["cast", "try_cast", "extract"].includes(name) && args[0]!.kind === "unknown";
    return isUnread ? args[0]! : this.call(first, extracted?.toLowerCase() ?? name, ...args);
  }

  private list(): Syntax[] {
    const items = [this.expression()];
    while (this.accept(",")) items.push(this.expression());
    return items;
  }

  /** What cannot be read between the parentheses becomes one unknown node, and the parser goes on after them. */
  private inParentheses(read: () => Syntax[]): Syntax[] {
    this.expect("(");
    const inside = this.position;
    try {
      const items = read();
      this.expect(")");
      return items;
    } catch (error) {
      const unknown = this.unknown(error);
      this.position = inside;
      for (let open = 1; open > 0; this.position++) {
        if (!this.peek()) throw error;
        open += Number(this.sees("(")) - Number(this.sees(")"));
      }
      return [{ ...unknown, end: this.since(unknown).end }];
    }
  }

  private type(): string {
    const first = this.next();
    if (this.accept("(")) while (!this.accept(")")) this.next();
    const text = this.text.slice(first.start, this.since(first).end);
    try {
      // The length of a char or a varchar matters under some settings.
      if (!/char/i.test(text)) return parseType(text) as string;
    } catch {
      // Spark may know it.
    }
    throw new UnknownSyntax(first);
  }
}
