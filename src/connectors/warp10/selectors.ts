// From the user's selectors to the requests that fetch them. The server scans a whole class for each selector, and tries
// the alternatives of a pattern one by one. So the selectors are sent as given, and never as a list of what they match.
import { unescape } from "node:querystring";
import { quote } from "../../engine/errors.js";
import { warn } from "../../engine/warnings.js";
import { msg, option } from "../../engine/wording.js";
import { escapeText, labelValue, nameText, type SeriesName, SERVER_LABELS } from "./names.js";
import type { Server } from "./server.js";

interface Condition {
  readonly label: string;
  readonly isPattern: boolean;
  readonly text: string;
}

interface Selector {
  readonly text: string;
  /** Undefined for a pattern. */
  readonly className: string | undefined;
  readonly conditions: readonly Condition[];
}

export interface FetchRequest {
  /** One selector, or several of which no two can match one series. */
  readonly selector: string;
  /** The conditions that the server replaces by those of the token, which are left for us to apply. */
  readonly ignored: readonly Condition[];
}

/** A selector that matches some series. */
type Selection = Selector & Pick<FetchRequest, "ignored">;

/** A form may hold 200,000 bytes, and encoding can triple a selector. */
const SELECTOR_BYTES = 50_000;

/** Lists the series that match, and gives the requests that fetch them. */
export async function select(
  server: Server,
  given: readonly string[],
): Promise<{ names: SeriesName[]; requests: FetchRequest[] }> {
  const names = new Map<string, SeriesName>();
  const overridden = new Map(SERVER_LABELS.map((label) => [label, true]));
  const selections: Selection[] = [];
  for (const text of new Set(given.flatMap((list) => list.trim().split(/[ \t-\r]+/)))) {
    const found = await server.find(text);
    if (found.length === 0) continue;
    const selector = parseSelector(text);
    for (const { label } of selector.conditions)
      if (!overridden.has(label)) overridden.set(label, await isOverridden(server, label, found[0]!));
    const ignored = selector.conditions.filter(({ label }) => overridden.get(label));
    const wanted = found.filter(seriesFilter(ignored));
    const distinct = new Map(wanted.map((name) => [nameText(name), name]));
    if (distinct.size < wanted.length)
      warn(
        "WARP10_DIFFERS",
        "Series of different owners have the same class and labels, so their points come as those of one series. " +
          "Use a token with the attribute .expose, which shows the label .owner.",
      );
    for (const [key, name] of distinct) names.set(key, name);
    if (distinct.size > 0) selections.push({ ...selector, ignored });
  }
  return { names: [...names.values()], requests: combineRequests(selections) };
}

/** Whether a series meets the conditions. Where that cannot be told, it does, with a warning. */
export function seriesFilter(conditions: readonly Condition[]): (name: SeriesName) => boolean {
  const tests = conditions.map(({ label, isPattern, text }) => {
    const pattern = isPattern ? portablePattern(text) : undefined;
    return (name: SeriesName): boolean => {
      const value = labelValue(name, label);
      // `k=` asks for the label to be absent.
      if (!isPattern && (value !== undefined || text === "")) return (value ?? "") === text;
      if (pattern && value !== undefined) return pattern.test(value);
      warn(
        "WARP10_DIFFERS",
        msg`Warp 10 ignores the selector's condition on ${quote(label)} in favour of the token's, so other series may come too. Name that label in ${option("key")}, and filter by its column.`,
      );
      return true;
    };
  });
  return (name) => tests.every((passes) => passes(name));
}

/** It checks nothing, so the server must have accepted the selector first. */
function parseSelector(text: string): Selector {
  const brace = text.indexOf("{");
  const className = unescape(text.slice(0, brace));
  const conditions = text
    .slice(brace + 1, -1)
    .split(",")
    .filter(Boolean)
    .map((condition) => {
      const isPattern = !condition.includes("=");
      const [label, value = ""] = condition.split(isPattern ? "~" : "=").map((part) => unescape(part));
      return { label: label!, isPattern, text: value };
    });
  return {
    text,
    className: className.startsWith("~") ? undefined : className.replace(/^=/, ""),
    // Of two conditions on one label, the server keeps the last.
    conditions: [...new Map(conditions.map((condition) => [condition.label, condition])).values()],
  };
}

/** Asks with a pattern that matches nothing. If a series still comes, the token has replaced the condition. */
async function isOverridden(server: Server, label: string, { className }: SeriesName): Promise<boolean> {
  const selector = `=${escapeText(className)}{${escapeText(label)}~${escapeText("(?!)")}}`;
  return (await server.find(selector, { gcount: "1" })).length > 0;
}

/** Java's pattern as JavaScript's, unless it has syntax that JavaScript lacks or reads in another way. */
function portablePattern(text: string): RegExp | undefined {
  const plain = text.replace(/\\([ -/:-@[-`{-~])/g, (_, mark: string) => `\\x${mark.charCodeAt(0).toString(16)}`);
  if (/\\[^dDwWx]|&&|\[\^?\]|\[[^\][]*\[/.test(plain)) return undefined;
  try {
    return new RegExp(`^(?:${plain})$`, "u");
  } catch {
    return undefined;
  }
}

/** Selectors share a request where they ask for different exact values of the same labels, or for different classes. */
function combineRequests(selections: readonly Selection[]): FetchRequest[] {
  const requests: { selector: string; ignored: readonly Condition[] }[] = [];
  const lastOfShape = new Map<string, (typeof requests)[number]>();
  const asked = new Set<string>();
  for (const { text, className, conditions, ignored } of selections) {
    if (className === undefined || ignored.length > 0 || conditions.some(({ isPattern }) => isPattern)) {
      requests.push({ selector: text, ignored });
      continue;
    }
    const identity = JSON.stringify([className, conditions]);
    if (asked.has(identity)) continue;
    asked.add(identity);
    const shape = JSON.stringify(conditions.map(({ label }) => label));
    const last = lastOfShape.get(shape);
    if (last && Buffer.byteLength(last.selector + text) < SELECTOR_BYTES) last.selector += ` ${text}`;
    else {
      requests.push({ selector: text, ignored });
      lastOfShape.set(shape, requests.at(-1)!);
    }
  }
  return requests;
}
