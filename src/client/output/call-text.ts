// One step of a query as `explain()` lists it, such as `asofJoin(#1, #2, key: "symbol")`.
import { quote } from "../../engine/errors.js";
import { operatorNamed } from "../../engine/operators/index.js";
import { isRecord } from "../../engine/parameters/parameters.js";
import { shownAs, withoutSecrets } from "../../engine/secrets.js";
import type { AnyNode, SeriesNode } from "../backend/nodes.js";
import { methodOf } from "../backend/steps.js";

const MOST_ITEMS = 20;

/** `inputs` are the numbers of the lines that make its inputs. */
export function callText(node: AnyNode, inputs: readonly number[]): string {
  const call = (name: string, args: readonly string[]): string =>
    withoutSecrets(`${name}(${[...inputs.map((line) => `#${line}`), ...args].join(", ")})`);
  switch (node.kind) {
    case "call":
      return call(methodOf(node.operator), namedTexts(givenArguments(node)));
    case "connector":
      return call(node.connector, namedTexts(node.args));
    case "read":
      return call("read", [quote(node.format), ...(node.paths.length > 0 ? [`path: ${valueText(node.paths)}`] : [])]);
    case "table":
      return call("table", [quote(node.name)]);
    case "rows":
      return call("rows", [String(node.rows.length)]);
    case "sql":
      if (!("step" in node)) return call("sql", [quote(node.text)]);
      return "filter" in node.step ? call("filter", [quote(node.step.filter.text)]) : call("addColumns", []);
    default:
      return call(node.kind, []);
  }
}

/** Without those that only our own code sets. The SQL text of `addColumns` lies in the step before it. */
function givenArguments({ operator, args, inputs: [input] }: Extract<SeriesNode, { kind: "call" }>): object {
  const { parameters } = operatorNamed(operator);
  const given = Object.fromEntries(Object.entries(args).filter(([name]) => !parameters[name]?.internal));
  if (input?.kind !== "sql" || !("append" in input.step)) return given;
  const texts = Object.entries(input.step.append).map(([name, { text }]) => [name, text] as const);
  return { ...given, columns: { ...(given.columns as object), ...Object.fromEntries(texts) } };
}

function namedTexts(args: object): string[] {
  return Object.entries(args)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${valueText(shownAs(name, value))}`);
}

function valueText(value: unknown): string {
  if (Array.isArray(value)) {
    const more = value.length > MOST_ITEMS ? [`… ${value.length - MOST_ITEMS} more`] : [];
    return `[${[...value.slice(0, MOST_ITEMS).map(valueText), ...more].join(", ")}]`;
  }
  if (!isRecord(value)) return quote(value);
  // A function travels with the values that it uses, which may be large or secret.
  if ("packed" in value)
    return isRecord(value.packed) && !Array.isArray(value.packed.root) ? quote(value.packed.root) : "…";
  const { name, args, ...more } = value;
  if (typeof name !== "string" || !isRecord(args)) return `{ ${namedTexts(value).join(", ")} }`;
  // A summarizer or a model.
  return `${name}(${namedTexts({ ...args, ...more }).join(", ")})`;
}
