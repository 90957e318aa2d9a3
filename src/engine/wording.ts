// Messages hold the names of options as data, since each interface spells them its own way: `timeUnit` in TypeScript,
// `time_unit` in SQL and `--time-unit` on the command line.

export type OptionValue = string | number | boolean | Readonly<Record<string, string>>;

/** An option that a message speaks of. */
export interface OptionMention {
  /** Its name in TypeScript. */
  readonly option: string;
  /** A value to give it. */
  readonly value?: OptionValue;
  /** Other values that would do. */
  readonly or?: readonly OptionValue[];
  /** The operator to call with that value, where the option is not one of the call that failed. */
  readonly call?: string;
}

export type MessagePart = string | OptionMention;

/** Plain text, or text that mentions options. */
export type Wording = string | { readonly parts: readonly MessagePart[] };

/** How one interface writes a mention. */
export type Spelling = (mention: OptionMention) => string;

/** Its parts are put together only when they are read, since most phrases name an argument that turns out to be fine. */
class Phrase {
  constructor(private readonly makeParts: () => readonly MessagePart[]) {}

  get parts(): readonly MessagePart[] {
    return this.makeParts();
  }

  toString(): string {
    return spell(this);
  }
}

/** Mentions an option, and the values that the user could give it. */
export function option(name: string, value?: OptionValue, ...or: OptionValue[]): Wording {
  return new Phrase(() => [{ option: name, ...(value !== undefined && { value }), ...(or.length > 0 && { or }) }]);
}

/** Mentions a call of an operator that takes one argument. */
export function callWith(operator: string, name: string, value: OptionValue): Wording {
  return new Phrase(() => [{ option: name, value, call: operator }]);
}

/** A template that keeps the mentions within it: msg`Pass ${option("timeUnit", "ns")}.` */
export function msg(texts: TemplateStringsArray, ...inserts: (Wording | number | bigint)[]): Wording {
  return new Phrase(() => {
    const pieces = inserts.flatMap((insert, index) => [
      typeof insert === "object" ? insert : String(insert),
      texts[index + 1]!,
    ]);
    return mergedParts([texts[0]!, ...pieces]);
  });
}

/** Like `Array.join`. */
export function joined(pieces: readonly Wording[], separator = ""): Wording {
  return new Phrase(() => mergedParts(pieces.flatMap((piece, index) => (index > 0 ? [separator, piece] : [piece]))));
}

/** Neighbouring texts become one. */
function mergedParts(pieces: readonly Wording[]): MessagePart[] {
  const parts: MessagePart[] = [];
  for (const part of pieces.flatMap(partsOf)) {
    const last = parts.at(-1);
    if (typeof part === "string" && typeof last === "string") parts[parts.length - 1] = last + part;
    else if (part !== "") parts.push(part);
  }
  return parts;
}

export function partsOf(wording: Wording): readonly MessagePart[] {
  return typeof wording === "string" ? [wording] : wording.parts;
}

export function mentionsOptions(wording: Wording): boolean {
  return partsOf(wording).some((part) => typeof part !== "string");
}

export function spell(wording: Wording, spelling: Spelling = inTypeScript): string {
  return partsOf(wording)
    .map((part) => (typeof part === "string" ? part : spelling(part)))
    .join("");
}

function inTypeScript({ option: name, value, or = [], call }: OptionMention): string {
  if (value === undefined) return name;
  const values = [value, ...or].map(typeScriptLiteral).join(" or ");
  return call === undefined ? `${name}: ${values}` : `${call}(${values})`;
}

function typeScriptLiteral(value: OptionValue): string {
  if (typeof value !== "object") return JSON.stringify(value);
  const members = Object.entries(value).map(([name, inner]) => `${JSON.stringify(name)}: ${JSON.stringify(inner)}`);
  return `{ ${members.join(", ")} }`;
}
