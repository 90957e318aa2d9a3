// The types of JSON values, as Spark infers them. But for one thing: among numbers, a word such as NA is missing.
import { SparkflintError } from "../../engine/errors.js";
import { arrayOf, type DataType, field, type Field, structOf } from "../../engine/types/data-type.js";
import { msg, option } from "../../engine/wording.js";
import { MOST_CELLS } from "../text/limits.js";
import { isMissing } from "../text/spellings.js";
import { Kind, type Tokens } from "./tokens.js";

const enum Seen {
  Long = 1,
  /** An integer past 64 bits. */
  Decimal = 2,
  Double = 4,
  Boolean = 8,
  Text = 16,
  MissingWord = 32,
  Object = 64,
  Array = 128,
  Numbers = Long | Decimal | Double,
}

/** Any number of this many characters fits a long. */
const SAFE_LONG_LENGTH = 18;
/** Spark's decimal for a long has this many digits, and its largest this many. */
const DIGITS = { long: 20, most: 38 };

/** A `Shape` as it travels. */
export interface ShapeJson {
  readonly seen: number;
  readonly digits: number;
  readonly members: readonly (readonly [string, ShapeJson])[];
  readonly items?: ShapeJson | undefined;
}

/** What the values at one place in the rows have been. The order in which they come plays no part. */
export class Shape {
  private seen = 0;
  private digits = 0;
  private readonly members = new Map<string, Shape>();
  private items: Shape | undefined;
  /** The members by the keys of the tokens at hand. */
  private byKey: { readonly names: readonly string[]; readonly shapes: (Shape | undefined)[] } | undefined;

  observe(tokens: Tokens, token: number, nullWords: readonly string[]): void {
    switch (tokens.kinds[token] as Kind) {
      case Kind.Null:
        return;
      case Kind.Boolean:
        this.seen |= Seen.Boolean;
        return;
      case Kind.Fraction:
        this.seen |= Seen.Double;
        return;
      case Kind.Integer:
        if (tokens.ends[token]! - tokens.starts[token]! <= SAFE_LONG_LENGTH) this.seen |= Seen.Long;
        else this.observeLarge(tokens.text(token));
        return;
      case Kind.Text:
      case Kind.Escaped:
        // Empty text tells Spark nothing either.
        if ((this.seen & Seen.Text) !== 0 || tokens.starts[token] === tokens.ends[token]) return;
        this.seen |= isMissing(tokens.text(token).trim(), nullWords) ? Seen.MissingWord : Seen.Text;
        return;
      case Kind.Object:
        return this.observeObject(tokens, token, nullWords);
      case Kind.Array:
        this.seen |= Seen.Array;
        this.items ??= new Shape();
        for (let item = token + 1; item < tokens.nexts[token]!; item = tokens.nexts[item]!)
          this.items.observe(tokens, item, nullWords);
    }
  }

  add({ seen, digits, members, items }: ShapeJson): void {
    this.seen |= seen;
    this.digits = Math.max(this.digits, digits);
    for (const [name, member] of members) this.member(name).add(member);
    if (items) (this.items ??= new Shape()).add(items);
  }

  toJSON(): ShapeJson {
    const members = [...this.members].map(([name, member]) => [name, member.toJSON()] as const);
    return { seen: this.seen, digits: this.digits, members, items: this.items?.toJSON() };
  }

  /** In the order of their names. Spark leaves out a member that has no name, or only empty objects. */
  fields(): Field[] {
    return [...this.members.keys()].sort().flatMap((name) => {
      const type = name === "" ? undefined : this.members.get(name)!.type();
      return type === undefined ? [] : field(name, type);
    });
  }

  /** The members that are numbers, with words for missing ones among them. */
  namesWithMissingWords(): string[] {
    const hasWords = (member: Shape): boolean => (member.seen & Seen.MissingWord) !== 0 && member.type() !== "string";
    return [...this.members].filter(([, member]) => hasWords(member)).map(([name]) => name);
  }

  private type(): DataType | undefined {
    const { seen } = this;
    if ((seen & Seen.Numbers) !== 0 && (seen & ~(Seen.Numbers | Seen.MissingWord)) === 0) {
      if ((seen & Seen.Double) !== 0) return "double";
      if ((seen & Seen.Decimal) === 0) return "long";
      return `decimal(${Math.max(this.digits, (seen & Seen.Long) === 0 ? 0 : DIGITS.long)},0)`;
    }
    if (seen === +Seen.Object) {
      const fields = this.fields();
      return fields.length > 0 ? structOf(fields) : undefined;
    }
    if (seen === +Seen.Array) {
      const element = this.items!.type();
      return element && arrayOf(element);
    }
    return seen === +Seen.Boolean ? "boolean" : "string";
  }

  private observeLarge(text: string): void {
    const digits = text.replace("-", "").length;
    if (digits > DIGITS.most) {
      this.seen |= Seen.Double;
    } else if (BigInt.asIntN(64, BigInt(text)) === BigInt(text)) {
      this.seen |= Seen.Long;
    } else {
      this.seen |= Seen.Decimal;
      this.digits = Math.max(this.digits, digits);
    }
  }

  private observeObject(tokens: Tokens, token: number, nullWords: readonly string[]): void {
    this.seen |= Seen.Object;
    if (this.byKey?.names !== tokens.names) this.byKey = { names: tokens.names, shapes: [] };
    const { shapes } = this.byKey;
    const { nexts, keys } = tokens;
    for (let inner = token + 1; inner < nexts[token]!; inner = nexts[inner]!) {
      const key = keys[inner]!;
      (shapes[key] ??= this.member(tokens.names[key]!)).observe(tokens, inner, nullWords);
    }
  }

  private member(name: string): Shape {
    let member = this.members.get(name);
    if (member) return member;
    if (this.members.size === MOST_CELLS)
      throw new SparkflintError(
        "TOO_LARGE",
        msg`An object in the JSON has more names than the limit of ${MOST_CELLS}. Pass a ${option("schema")} in which it is a map.`,
      );
    member = new Shape();
    this.members.set(name, member);
    return member;
  }
}
