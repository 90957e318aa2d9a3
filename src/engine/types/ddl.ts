import { quote, SparkflintError } from "../errors.js";
import { arrayOf, type DataType, field, type Field, mapOf, structOf } from "./data-type.js";

const ATOMIC_NAMES = new Map<string, string>([
  ...["boolean", "byte", "short", "integer", "long", "float", "double", "string", "binary"].map(same),
  ...["date", "timestamp", "timestamp_ntz", "void"].map(same),
  ["tinyint", "byte"],
  ["smallint", "short"],
  ["int", "integer"],
  ["bigint", "long"],
  ["real", "float"],
  ["timestamp_ltz", "timestamp"],
]);

const INTERVAL_UNITS = ["year", "month", "day", "hour", "minute", "second"];
const MAX_NESTING = 64;

function same(name: string): [string, string] {
  return [name, name];
}

/** Reads a Spark DDL type, such as `array<decimal(10,2)>`. */
export function parseType(text: string): DataType {
  const parser = new DdlParser(text);
  return parser.toEnd(() => parser.type(0));
}

/** Reads Spark DDL columns, such as `time long, v double`. */
export function parseFields(text: string): Field[] {
  const parser = new DdlParser(text);
  return parser.toEnd(() => parser.fields(0));
}

class DdlParser {
  private readonly tokens: string[];
  private position = 0;

  constructor(private readonly text: string) {
    this.tokens = text.match(/`(?:[^`]|``)*`|[\p{L}\p{N}_]+|\S/gu) ?? [];
  }

  /** Calls `read`, which must use up the text. */
  toEnd<T>(read: () => T): T {
    const result = read();
    if (this.position < this.tokens.length) this.fail("the end");
    return result;
  }

  fields(depth: number): Field[] {
    const fields: Field[] = [];
    do {
      const name = this.name();
      this.accept(":");
      fields.push(field(name, this.type(depth)));
      // Read but not kept: a join can put a null in any column.
      if (this.accept("not")) this.expect("null");
    } while (this.accept(","));
    return fields;
  }

  type(depth: number): DataType {
    if (depth > MAX_NESTING) this.fail(`at most ${MAX_NESTING} levels of nesting`);
    const atomic = ATOMIC_NAMES.get(this.peek());
    if (atomic !== undefined) {
      this.position++;
      return atomic;
    }
    if (this.accept("decimal") || this.accept("dec") || this.accept("numeric")) return this.decimal();
    if (this.accept("interval")) return this.interval();
    if (this.accept("varchar") || this.accept("char")) return this.boundedText();
    if (this.accept("array")) return this.between("<", ">", () => arrayOf(this.type(depth + 1)));
    if (this.accept("struct")) return this.between("<", ">", () => structOf(this.fields(depth + 1)));
    if (!this.accept("map")) this.fail("a type, such as long, double, string or array<int>");
    return this.between("<", ">", () => {
      const key = this.type(depth + 1);
      this.expect(",");
      return mapOf(key, this.type(depth + 1));
    });
  }

  /** `char(n)` and `varchar(n)` are strings. The length is read but not kept. */
  private boundedText(): string {
    this.between("(", ")", () => this.number());
    return "string";
  }

  private decimal(): string {
    if (this.peek() !== "(") return "decimal(10,0)";
    return this.between("(", ")", () => {
      const precision = this.number();
      const scale = this.accept(",") ? this.number() : 0;
      if (precision < 1 || precision > 38 || scale > precision)
        this.fail("a precision of 1 to 38, and no larger scale");
      return `decimal(${precision},${scale})`;
    });
  }

  private interval(): string {
    const unit = (): string => INTERVAL_UNITS.find((name) => this.accept(name)) ?? this.fail("a unit, such as day");
    const first = unit();
    if (this.accept("to")) unit();
    // Arrow has only two kinds of interval, and Spark reads each as the widest of its kind.
    return first === "year" || first === "month" ? "interval year to month" : "interval day to second";
  }

  private between<T>(open: string, close: string, read: () => T): T {
    this.expect(open);
    const result = read();
    this.expect(close);
    return result;
  }

  private name(): string {
    const token = this.tokens[this.position] ?? "";
    if (!/^(`.*`|[\p{L}\p{N}_]+)$/su.test(token)) this.fail("a column name");
    this.position++;
    return token.startsWith("`") ? token.slice(1, -1).replaceAll("``", "`") : token;
  }

  private number(): number {
    if (!/^\d+$/.test(this.peek())) this.fail("a number");
    return Number(this.tokens[this.position++]);
  }

  private peek(): string {
    return this.tokens[this.position]?.toLowerCase() ?? "";
  }

  private accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.position++;
    return true;
  }

  private expect(token: string): void {
    if (!this.accept(token)) this.fail(quote(token));
  }

  private fail(expected: string): never {
    const found = this.position < this.tokens.length ? quote(this.tokens[this.position]) : "the end";
    throw new SparkflintError(
      "INVALID_ARGUMENT",
      `Cannot read ${quote(this.text)} as Spark DDL: expected ${expected}, but found ${found}.`,
    );
  }
}
