import { quote } from "../errors.js";
import { hasTextForm, invalid } from "../parameters/parameters.js";
import { type Formula, interceptConflict, parseFormula } from "../regression/formula.js";
import { SUMMARIZERS } from "../summarizers/index.js";
import type { SummarizerSpec } from "../aggregation/aggregate.js";
import { spelledAs } from "./spelling.js";

const TOKEN = /`(?:[^`]|``)*`|'(?:[^']|'')*'|=>|[+-]?[\d.]+e[+-]?\d+|-?[\p{L}\p{N}_.]+|\S/giu;
const MAX_NESTING = 16;

const NAME_OR_LITERAL = /^(`.*`|'.*'|\*|[+-]?[\p{L}\p{N}_.].*)$/su;
const NUMBER = /^[+-]?[\d.]+(e[+-]?\d+)?$/i;

const IN_TEXT = SUMMARIZERS.filter(hasTextForm);
const NAMES = IN_TEXT.map(({ name }) => name);

/** Reads text such as `mean(price), quantile(price, [0.5, 0.9]), ols(price ~ size, weight => w)`. */
export function parseSummarizers(text: string): SummarizerSpec[] {
  const tokens = new Tokens(text);
  const specs = [readCall(tokens, 0)];
  while (tokens.accept(",")) specs.push(readCall(tokens, 0));
  return tokens.peek() === undefined ? specs : tokens.fail('","');
}

class Tokens {
  private readonly all: readonly string[];
  private position = 0;

  constructor(readonly text: string) {
    this.all = text.match(TOKEN) ?? [];
  }

  peek(ahead = 0): string | undefined {
    return this.all[this.position + ahead];
  }

  take(): string {
    return this.all[this.position++]!;
  }

  /** Takes the next token if it is this one. */
  accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.position++;
    return true;
  }

  /** Calls `read` for each item of a list with commas, and takes the token that closes it. */
  listUntil<Item>(close: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(close)) {
      if (items.length > 0 && !this.accept(",")) this.fail(`"," or "${close}"`);
      items.push(read());
    }
    return items;
  }

  fail(expected: string): never {
    const found = this.peek() === undefined ? "the end" : quote(this.peek());
    throw invalid(`Cannot read the summarizers ${quote(this.text)}: expected ${expected}, but found ${found}.`);
  }
}

function readCall(tokens: Tokens, depth: number): SummarizerSpec {
  const name = spelledAs(tokens.peek() ?? "", NAMES);
  const { parameters } = IN_TEXT[NAMES.indexOf(name)] ?? tokens.fail(`one of ${NAMES.join(", ")}`);
  tokens.take();
  if (!tokens.accept("(")) tokens.fail('"("');
  const declared = Object.keys(parameters);
  const named = new Map<string, unknown>();
  const positional: unknown[] = [];
  let model: Formula | undefined;
  let interceptOption: unknown;
  tokens.listUntil(")", () => {
    if (name === "ols" && tokens.peek(1) === "~") {
      model = readFormula(tokens);
      named.set("y", model.y).set("xs", model.xs);
      if (model.intercept === false) named.set("intercept", false);
    } else if (tokens.peek(1) === "=>") {
      const option = spelledAs(tokens.take(), [...declared, "prefix"]);
      tokens.accept("=>");
      named.set(option, readValue(tokens, depth));
      if (option === "intercept") interceptOption = named.get(option);
    } else {
      positional.push(readValue(tokens, depth));
    }
  });
  // A combinator, such as compose, takes its members one after another, not as a list.
  const takesMembers = Object.values(parameters)[0]?.type === "summarizer";
  (takesMembers ? [positional] : positional).forEach((given, index) => {
    if (index >= declared.length || named.has(declared[index]!))
      throw invalid(`${name} in ${quote(tokens.text)} has too many arguments. It takes ${declared.join(", ")}.`);
    named.set(declared[index]!, given);
  });
  const { prefix, ...args } = Object.fromEntries(named);
  const ignored = model && interceptConflict(model, interceptOption, args.intercept);
  return { name, args, prefix: prefix as string | undefined, ignored };
}

function readValue(tokens: Tokens, depth: number): unknown {
  if (depth > MAX_NESTING) tokens.fail("less nesting");
  if (tokens.accept("[")) return tokens.listUntil("]", () => readValue(tokens, depth + 1));
  if (tokens.peek(1) === "(") return readCall(tokens, depth + 1);
  if (!NAME_OR_LITERAL.test(tokens.peek() ?? "")) tokens.fail("a name, a number or text in quotes");
  const token = tokens.take();
  const [mark] = token;
  if (mark === "`" || mark === "'") return token.slice(1, -1).replaceAll(mark + mark, mark);
  if (/^(true|false)$/i.test(token)) return token.toLowerCase() === "true";
  // As in count(*): the argument takes its default.
  if (token === "*") return undefined;
  return NUMBER.test(token) ? Number(token) : token;
}

function readFormula(tokens: Tokens): Formula {
  const words: string[] = [];
  while (![",", ")", undefined].includes(tokens.peek())) words.push(tokens.take());
  return parseFormula(words.join(" "));
}
