import { quote } from "../errors.js";
import { invalid } from "../parameters/parameters.js";

export interface Formula {
  readonly y: string;
  readonly xs: readonly string[];
  /** Undefined where the formula does not say. */
  readonly intercept: boolean | undefined;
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
  const readName = (token: string | undefined): string => {
    if (token !== undefined && /^`.+`$/s.test(token)) return token.slice(1, -1).replaceAll("``", "`");
    return token !== undefined && /^[\p{L}_]/u.test(token) ? token : refuse(token);
  };
  const y = readName(tokens[0]);
  if (tokens[1] !== "~") refuse(tokens[1]);
  const terms = tokens[2] === "-" ? tokens.slice(2) : ["+", ...tokens.slice(2)];
  const xs = new Set<string>();
  let intercept: boolean | undefined;
  for (let at = 0; at < terms.length; at += 2) {
    const [sign, term] = [terms[at], terms[at + 1]];
    if ((sign === "-" && term === "1") || (sign === "+" && term === "0")) intercept = false;
    else if (sign !== "+") refuse(sign);
    else if (term === "1") intercept ??= true;
    else xs.add(readName(term));
  }
  return { y, xs: [...xs], intercept };
}

/** What to tell the user whose formula and option disagree on the intercept. `used` is the value that holds. */
export function interceptConflict({ intercept }: Formula, option: unknown, used: unknown): string | undefined {
  if (intercept === undefined || option === undefined || option === null || option === intercept) return undefined;
  const [formula, setting] = [`formula's ${intercept ? "+ 1" : "- 1 or + 0"}`, `option intercept (${quote(option)})`];
  const [ignored, winner] = used === option ? [formula, setting] : [setting, formula];
  return `ols ignores its ${ignored}, which contradicts its ${winner}, and fits ${used ? "an" : "no"} intercept. Leave one of them out.`;
}
