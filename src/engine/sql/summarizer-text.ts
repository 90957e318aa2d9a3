import { quote } from "../errors.js";
import { hasTextForm, invalid } from "../parameters/parameters.js";
import { type Formula, interceptConflict, parseFormula } from "../regression/formula.js";
import { SUMMARIZERS } from "../summarizers/index.js";
import type { SummarizerSpec } from "../aggregation/aggregate.js";
import { spelledAs } from "./names.js";

const TOKEN = /`(?:[^`]|``)*`|'(?:[^']|'')*'|=>|[+-]?[\d.]+e[+-]?\d+|-?[\p{L}\p{N}_.]+|\S/giu;
const MAX_NESTING = 16;

const NAMES = SUMMARIZERS.filter(hasTextForm).map(({ name }) => name);

/** Reads text such as `mean(price), quantile(price, [0.5, 0.9]), ols(price ~ size, weight => w)`. */
export function parseSummarizers(text: string): SummarizerSpec[] {
  const tokens: string[] = text.match(TOKEN) ?? [];
  let at = 0;
  const fail = (expected: string): never => {
    const found = at < tokens.length ? quote(tokens[at]) : "the end";
    throw invalid(`Cannot read the summarizers ${quote(text)}: expected ${expected}, but found ${found}.`);
  };
  const accept = (token: string): boolean => tokens[at] === token && ++at > 0;

  function listUntil<Item>(close: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (!accept(close)) {
      if (items.length > 0 && !accept(",")) fail(`"," or "${close}"`);
      items.push(read());
    }
    return items;
  }

  function value(depth: number): unknown {
    if (depth > MAX_NESTING) fail("less nesting");
    if (accept("[")) return listUntil("]", () => value(depth + 1));
    if (tokens[at + 1] === "(") return call(depth + 1);
    const token = tokens[at] ?? "";
    if (!/^(`.*`|'.*'|\*|[+-]?[\p{L}\p{N}_.].*)$/su.test(token)) fail("a name, a number or text in quotes");
    at++;
    if (/^[`']/.test(token)) return token.slice(1, -1).replaceAll(token[0]! + token[0]!, token[0]!);
    if (/^(true|false)$/i.test(token)) return token.toLowerCase() === "true";
    return token === "*" ? undefined : /^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(token) ? Number(token) : token;
  }

  function formula(): Formula {
    const start = at;
    while (at < tokens.length && tokens[at] !== "," && tokens[at] !== ")") at++;
    return parseFormula(tokens.slice(start, at).join(" "));
  }

  function call(depth: number): SummarizerSpec {
    const name = spelledAs(tokens[at] ?? "", NAMES);
    if (!NAMES.includes(name)) fail(`one of ${NAMES.join(", ")}`);
    at++;
    if (!accept("(")) fail('"("');
    const declared = Object.keys(SUMMARIZERS.find((definition) => definition.name === name)!.parameters);
    const named = new Map<string, unknown>();
    const positional: unknown[] = [];
    let model: Formula | undefined;
    let interceptOption: unknown;
    listUntil(")", () => {
      if (name === "ols" && tokens[at + 1] === "~") {
        model = formula();
        named.set("y", model.y).set("xs", model.xs);
        if (model.intercept === false) named.set("intercept", false);
      } else if (tokens[at + 1] === "=>") {
        const option = spelledAs(tokens[(at += 2) - 2]!, [...declared, "prefix"]);
        named.set(option, value(depth));
        if (option === "intercept") interceptOption = named.get(option);
      } else {
        positional.push(value(depth));
      }
    });
    (declared[0] === "summarizers" ? [positional] : positional).forEach((given, index) => {
      if (index >= declared.length || named.has(declared[index]!))
        throw invalid(`${name} in ${quote(text)} has too many arguments. It takes ${declared.join(", ")}.`);
      named.set(declared[index]!, given);
    });
    const { prefix, ...args } = Object.fromEntries(named);
    const ignored = model && interceptConflict(model, interceptOption, args.intercept);
    return { name, args, prefix: prefix as string | undefined, ignored };
  }

  const specs = [call(0)];
  while (accept(",")) specs.push(call(0));
  return at < tokens.length ? fail('","') : specs;
}
