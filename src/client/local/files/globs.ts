// What a user's path means. A name that exists is itself; only one that does not is a pattern, in Hadoop's syntax.
import { readdirSync, type Stats, statSync } from "node:fs";

const PATTERN_CHARACTER = /[*?[\]{}\\]/;
/** The innermost braces, whose alternatives may hold slashes. */
const BRACES = /^((?:\\.|[^\\])*?)\{((?:\\.|[^\\{}])*)\}(.*)$/s;
const MOST_ALTERNATIVES = 100_000;

export interface Found {
  readonly path: string;
  readonly stats: Stats;
  /** Whether the user spelled the name out, and no wildcard found it. */
  readonly isNamed: boolean;
}

/** The files and folders that an absolute path means. */
export function findPaths(path: string): Found[] {
  const stats = statsOf(path);
  if (stats) return [{ path, stats, isNamed: true }];
  const found = withoutBraces(path).flatMap((pattern) => {
    const [root, ...names] = pattern.split("/");
    return below(root!, names.filter(Boolean));
  });
  return [...new Map(found.map((each) => [each.path, each])).values()];
}

/** Follows links. Undefined where there is nothing. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (["ENOTDIR", "ENAMETOOLONG"].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}

function withoutBraces(path: string): string[] {
  const done = new Set<string>();
  const waiting = [path];
  for (let next = waiting.pop(); next !== undefined && done.size < MOST_ALTERNATIVES; next = waiting.pop()) {
    const [, before, choices, after] = BRACES.exec(next) ?? [];
    // A folder's own name may have braces.
    const isName = choices !== undefined && statsOf(`${before}{${choices}}${after!.split("/")[0]}`) !== undefined;
    if (choices === undefined) done.add(next);
    else if (isName) waiting.push(`${before}\\{${choices}\\}${after}`);
    else waiting.push(...choices.split(/(?<!\\),/).map((choice) => before! + choice + after!));
  }
  return waiting.length > 0 ? [] : [...done];
}

function below(folder: string, [name, ...rest]: readonly string[]): Found[] {
  if (name === undefined) return [];
  const hasWildcard = PATTERN_CHARACTER.test(name.replace(/\\./gs, ""));
  const spellings = hasWildcard ? [name] : [name, name.replace(/\\(.)/gs, "$1")];
  const [named] = entries(folder, spellings, true);
  const found = named ? [named] : hasWildcard ? entries(folder, matching(folder, name), false) : [];
  if (rest.length === 0) return found;
  return found.filter(({ stats }) => stats.isDirectory()).flatMap(({ path }) => below(path, rest));
}

function entries(folder: string, names: readonly string[], isNamed: boolean): Found[] {
  return names.flatMap((name) => {
    const [path, stats] = [`${folder}/${name}`, statsOf(`${folder}/${name}`)];
    return stats ? [{ path, stats, isNamed }] : [];
  });
}

/** A malformed pattern matches nothing: it was more likely meant as a name. */
function matching(folder: string, pattern: string): string[] {
  const literal = (character: string): string => `\\u{${character.codePointAt(0)!.toString(16)}}`;
  const source = pattern.replace(
    /\\(.)|\[([!^]?)([^\]]+)\]|./gsu,
    (all, escaped?: string, not?: string, set?: string) => {
      if (set !== undefined) return `[${not ? "^" : ""}${set.replace(/[^-]/gsu, literal)}]`;
      return all === "*" ? ".*" : all === "?" ? "." : literal(escaped ?? all);
    },
  );
  let expression: RegExp;
  try {
    expression = new RegExp(`^${source}$`, "su");
  } catch {
    return [];
  }
  return readdirSync(`${folder}/`).filter((name) => expression.test(name));
}
