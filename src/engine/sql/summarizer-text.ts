import { quote } from "../errors.js";
import { hasTextForm, invalid } from "../parameters/parameters.js";
import { type Formula, interceptConflict, parseFormula } from "../regression/formula.js";
import { SUMMARIZERS } from "../summarizers/index.js";
import type { SummarizerSpec } from "../aggregation/aggregate.js";
import { spelledAs } from "./spelling.js";
import { Tokens } from "./tokens.js";

const IN_TEXT = SUMMARIZERS.filter(hasTextForm);
const NAMES = IN_TEXT.map(({ name }) => name);

/** Reads text such as `mean(price), quantile(price, [0.5, 0.9]), ols(price ~ size, weight => w)`. */
export function parseSummarizers(text: string): SummarizerSpec[] {
  const tokens = new Tokens(text, "summarizers");
  return tokens.listToEnd(() => readCall(tokens, 0));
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
      const option = spelledAs(tokens.take(), [...declared, "prefix", "minCount", "as"]);
      tokens.accept("=>");
      named.set(option, tokens.value(depth, readCall));
      if (option === "intercept") interceptOption = named.get(option);
    } else {
      positional.push(tokens.value(depth, readCall));
    }
  });
  // A combinator, such as compose, takes its members one after another, not as a list.
  const takesMembers = Object.values(parameters)[0]?.type === "summarizer";
  (takesMembers ? [positional] : positional).forEach((given, index) => {
    if (index >= declared.length || named.has(declared[index]!))
      throw invalid(`${name} in ${quote(tokens.text)} has too many arguments. It takes ${declared.join(", ")}.`);
    named.set(declared[index]!, given);
  });
  const { prefix, minCount, as, ...args } = Object.fromEntries(named);
  const ignored = model && interceptConflict(model, interceptOption, args.intercept);
  // The engine checks these three, as it does the arguments.
  return { name, args, ...({ prefix, minCount, as } as Partial<SummarizerSpec>), ignored };
}

function readFormula(tokens: Tokens): Formula {
  const words: string[] = [];
  while (![",", ")", undefined].includes(tokens.peek())) words.push(tokens.take());
  return parseFormula(words.join(" "));
}
