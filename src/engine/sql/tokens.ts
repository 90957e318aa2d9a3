// The words and literals of the texts in which summarizers and models are written.
import { quote } from "../errors.js";
import { invalid } from "../parameters/parameters.js";

const TOKEN = /`(?:[^`]|``)*`|'(?:[^']|'')*'|=>|[+-]?[\d.]+e[+-]?\d+|-?[\p{L}\p{N}_.]+|\S/giu;
const NAME_OR_LITERAL = /^(`.*`|'.*'|\*|[+-]?[\p{L}\p{N}_.].*)$/su;
const NUMBER = /^[+-]?[\d.]+(e[+-]?\d+)?$/i;
const MAX_NESTING = 16;

export class Tokens {
  private readonly all: readonly string[];
  private position = 0;

  /** `subject` says in an error what the text holds, as in "summarizers". */
  constructor(
    readonly text: string,
    private readonly subject: string,
  ) {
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

  /** The whole text, as one or more items with commas between them. */
  listToEnd<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(",")) items.push(read());
    return this.peek() === undefined ? items : this.fail('","');
  }

  /** An argument: a list in brackets, a literal, or a call, which `readCall` reads. */
  value(depth: number, readCall: (tokens: Tokens, depth: number) => unknown): unknown {
    if (depth > MAX_NESTING) this.fail("less nesting");
    if (this.accept("[")) return this.listUntil("]", () => this.value(depth + 1, readCall));
    if (this.peek(1) === "(") return readCall(this, depth + 1);
    if (!NAME_OR_LITERAL.test(this.peek() ?? "")) this.fail("a name, a number or text in quotes");
    const token = this.take();
    const [mark] = token;
    if (mark === "`" || mark === "'") return token.slice(1, -1).replaceAll(mark + mark, mark);
    if (/^(true|false)$/i.test(token)) return token.toLowerCase() === "true";
    // As in count(*): the argument takes its default.
    if (token === "*") return undefined;
    return NUMBER.test(token) ? Number(token) : token;
  }

  fail(expected: string): never {
    const found = this.peek() === undefined ? "the end" : quote(this.peek());
    throw invalid(`Cannot read the ${this.subject} ${quote(this.text)}: expected ${expected}, but found ${found}.`);
  }
}
