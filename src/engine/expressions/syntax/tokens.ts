/** A stretch of an expression's text. */
export interface Place {
  readonly start: number;
  readonly end: number;
}

export interface Token extends Place {
  /** A `name` is in backticks, and a `marker` is the `?` of a parameter. */
  readonly kind: "word" | "name" | "number" | "string" | "marker" | "symbol" | "other";
  readonly text: string;
}

const FORMS: readonly (readonly [Token["kind"] | "space", RegExp])[] = [
  ["space", /[ \t\r\n]+|--(?:\\\n|[^\r\n])*/y],
  // Spark reads hints, and comments within comments, in ways of its own.
  ["space", /\/\*(?!\+)(?:(?!\/\*)[^])*?\*\//y],
  ["other", /\/\*[^]*\*\/|r'[^']*'|r"[^"]*"/iy],
  ["string", /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"/y],
  ["name", /`(?:[^`]|``)*`/y],
  ["number", /(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?(?:bd|[lsydf])?(?![\w.])/iy],
  ["word", /\w+/y],
  ["marker", /\?/y],
  ["symbol", /<=>|<<|>>>?|[<>=!]=|<>|![<>]|[-=]>|\|\||::|[-+*/%<>=!(),.:[\]&|^~]/y],
  ["other", /[^]/uy],
];

/** The tokens of any text at all, without white space and comments. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < text.length;) {
    for (const [kind, form] of FORMS) {
      form.lastIndex = start;
      if (!form.test(text)) continue;
      const end = form.lastIndex;
      if (kind !== "space") tokens.push({ kind, text: text.slice(start, end), start, end });
      start = end;
      break;
    }
  }
  return tokens;
}

/** A token as it is compared with a keyword or a symbol. No string, and no name in backticks, equals one. */
export function keywordOf(token: Token | undefined): string {
  return token?.text.toUpperCase() ?? "";
}

/** A place in a list of tokens. */
export class Cursor {
  position = 0;

  constructor(readonly tokens: readonly Token[]) {}

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.position + ahead];
  }

  /** Whether these keywords or symbols come next. */
  sees(...keywords: string[]): boolean {
    return keywords.every((keyword, ahead) => keywordOf(this.peek(ahead)) === keyword);
  }

  /** Passes them if they do. */
  accept(...keywords: string[]): boolean {
    if (!this.sees(...keywords)) return false;
    this.position += keywords.length;
    return true;
  }

  /** Passes and gives the one of them that comes next. */
  acceptAny(keywords: readonly string[]): string | undefined {
    return keywords.find((keyword) => this.accept(keyword));
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) this.refuse();
  }

  next(): Token {
    const token = this.peek() ?? this.refuse();
    this.position++;
    return token;
  }

  /** From a token to the last one that was passed. */
  since(first: Place): Place {
    return { start: first.start, end: this.tokens[this.position - 1]!.end };
  }

  refuse(): never {
    throw new UnknownSyntax(this.peek());
  }
}

/** The text is wrong, or is SQL that only Spark reads. Without a token, it ends too soon. */
export class UnknownSyntax extends Error {
  constructor(readonly token: Token | undefined) {
    super("Unknown syntax");
  }
}
