// An expression as plain data. Its parameters' values lie beside its text, and never in it.
import { type Place, tokenize } from "./tokens.js";

/** As JSON. A `time` is in nanoseconds, and `binary` in hexadecimal. */
export type ParameterValue =
  | { readonly type: "void" }
  | { readonly type: "boolean" | "integer" | "long" | "double" | "string" | "time" | "binary"; readonly text: string }
  | { readonly type: "list"; readonly items: readonly ParameterValue[] };

export interface Expression {
  /** Spark SQL, with a `?` for each parameter. */
  readonly text: string;
  readonly values: readonly ParameterValue[];
}

export interface Edit extends Place {
  readonly text: string;
}

/** The text with some stretches, which must not overlap, replaced. */
export function edited(text: string, edits: readonly Edit[]): string {
  let result = "";
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}

/** A stretch of an expression as one of its own. The edits lie within that stretch, and leave its markers alone. */
export function partOf({ text, values }: Expression, { start, end }: Place, edits: readonly Edit[] = []): Expression {
  const markers = values.length === 0 ? [] : tokenize(text).filter(({ kind }) => kind === "marker");
  return {
    text: edited(text.slice(0, end), [{ start: 0, end: start, text: "" }, ...edits]),
    values: values.filter((_, index) => markers[index]!.start >= start && markers[index]!.end <= end),
  };
}

export function quotedName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}
