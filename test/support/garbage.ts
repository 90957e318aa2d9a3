import fc from "fast-check";
import { SparkflintError } from "sparkflint";
import { expect } from "vitest";
import { holds } from "./seeded.js";

const ODD = [
  "",
  " ",
  "\0",
  "\ud800",
  "é",
  "`",
  "'",
  '"',
  "__proto__",
  "constructor",
  "1e999",
  "9".repeat(400),
  "(".repeat(300),
];

/** A few of these words and some odd ones in any order, or a valid text with a few of them put in or over it. */
export function garbage(words: readonly string[], valid: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const word = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...words) },
    { weight: 1, arbitrary: fc.constantFrom(...ODD) },
  );
  const jumble = fc
    .tuple(fc.array(word, { minLength: 1, maxLength: 8 }), fc.constantFrom("", " "))
    .map(([all, between]) => all.join(between));
  const edit = fc.record({ at: fc.noBias(fc.nat(9999)), removed: fc.nat(2), added: word });
  const damaged = fc.tuple(valid, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([text, edits]) => {
    const characters = [...text];
    for (const { at, removed, added } of edits) characters.splice(at % (characters.length + 1), removed, added);
    return characters.join("");
  });
  return fc.oneof(jumble, damaged);
}

/** Each input must be read or refused with one of our errors, and both must happen. */
export async function expectValueOrTypedError<Input>(
  inputs: fc.Arbitrary<Input>,
  parse: (input: Input) => unknown,
  runs: number,
): Promise<void> {
  const outcomes = new Set<string>();
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await parse(input);
      outcomes.add("read");
    } catch (error) {
      if (!(error instanceof SparkflintError)) throw error;
      outcomes.add("refused");
    }
  });
  await holds(property, runs);
  expect(outcomes).toEqual(new Set(["read", "refused"]));
}
