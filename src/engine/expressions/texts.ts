// The functions of text.
import { isIntegral } from "../types/data-type.js";
import { cast } from "./casts.js";
import { asDoubles, type Integers } from "./kernels/integers.js";
import { areLike, holdsPart, likePattern, substrings, withCase } from "./kernels/texts.js";
import { joinTexts, type Texts, textsBetween, type Values } from "./kernels/vector.js";
import { constant, isNull, strict, type Term, Unsupported } from "./term.js";
import { refuseTypes } from "./types.js";

/** Under ANSI too, Spark prints any other value where it needs text. */
function asText(term: Term): Term {
  return cast(term, "string");
}

export function ofText(term: Term, type: string, kernel: (texts: Texts) => Values): Term {
  return strict<[Texts]>(type, [asText(term)], ([texts]) => kernel(texts));
}

export function cased(term: Term, wanted: "upper" | "lower"): Term {
  // Of two conversions in a row Spark's optimizer may drop the first, which matters for a letter such as ß.
  const traits = { convertsCase: true, mayDiffer: term.convertsCase === true };
  return strict<[Texts]>("string", [asText(term)], ([texts]) => withCase(texts, wanted), traits);
}

export function concatenated(terms: readonly Term[]): Term {
  return strict<Texts[]>("string", terms.map(asText), (parts, { valid }) => {
    const { offsets, bytes } = joinTexts(parts, valid);
    return textsBetween(offsets, bytes);
  });
}

const TO_THE_END = constant("integer", 2n ** 31n - 1n);

export function substring(term: Term, position: Term, count = TO_THE_END): Term {
  const numbers = [position, count].map((number) =>
    isIntegral(number.type) || number.type === "void" ? cast(number, "integer") : refuseTypes([number]),
  );
  return strict<[Texts, Integers, Integers]>("string", [asText(term), ...numbers], ([texts, positions, counts]) =>
    substrings(texts, asDoubles(positions), asDoubles(counts)),
  );
}

export function holding(term: Term, part: Term, place: "start" | "end" | "anywhere"): Term {
  const operands = [asText(term), asText(part)];
  return strict<[Texts, Texts]>("boolean", operands, ([texts, parts]) => holdsPart(texts, parts, place));
}

export function like(term: Term, given: Term): Term {
  const patternTerm = asText(given);
  const text = isNull(patternTerm) ? "" : patternTerm.constant?.value;
  const pattern = typeof text === "string" ? likePattern(text) : undefined;
  if (!pattern) throw new Unsupported("unless its pattern is constant, with a backslash only before %, _ or another");
  return strict<[Texts, Texts]>("boolean", [asText(term), patternTerm], ([texts]) => areLike(texts, pattern));
}
