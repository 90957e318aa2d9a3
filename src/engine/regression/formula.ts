import { quote } from "../errors.js";
import { invalid } from "../plan/parameters.js";

export interface Formula {
  readonly y: string;
  readonly xs: readonly string[];
  readonly intercept: boolean;
}

const TOKEN = /`(?:[^`]|``)+`|[\p{L}\p{N}_.]+|\S/gu;

/** Reads `y ~ a + b`, with `- 1` or `+ 0` for no intercept. Backticks quote a name. */
export function parseFormula(text: string): Formula {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const refuse = (token: string | undefined): never => {
    throw invalid(
      `The formula ${quote(text)} ${token === undefined ? "ends too early" : `cannot have ${quote(token)} there`}. ` +
        'Write column names joined by +, as in "y ~ a + b - 1", and compute any other term with addColumns first.',
    );
  };
  const nameOf = (token: string | undefined): string => {
    if (token !== undefined && /^`.+`$/s.test(token)) return token.slice(1, -1).replaceAll("``", "`");
    return token !== undefined && /^[\p{L}_]/u.test(token) ? token : refuse(token);
  };
  const y = nameOf(tokens[0]);
  if (tokens[1] !== "~") refuse(tokens[1]);
  const terms = tokens[2] === "-" ? tokens.slice(2) : ["+", ...tokens.slice(2)];
  const xs = new Set<string>();
  let intercept = true;
  for (let at = 0; at < terms.length; at += 2) {
    const [sign, term] = [terms[at], terms[at + 1]];
    if ((sign === "-" && term === "1") || (sign === "+" && term === "0")) intercept = false;
    else if (sign !== "+") refuse(sign);
    else if (term !== "1") xs.add(nameOf(term));
  }
  return { y, xs: [...xs], intercept };
}
