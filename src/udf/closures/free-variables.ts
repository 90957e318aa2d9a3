import { parse } from "acorn";
import { analyze, type Scope } from "eslint-scope";
import type { Node, Program } from "estree";

export interface FreeVariable {
  readonly name: string;
  readonly isAssigned: boolean;
  /** The members that are read, as in `name.member`; undefined where the variable is also used in other ways. */
  readonly members: readonly string[] | undefined;
}

export interface FunctionText {
  /** An expression whose value is the function. */
  readonly expression: string;
  readonly variables: readonly FreeVariable[];
}

const OPTIONS = { ecmaVersion: "latest", ranges: true, allowImportExportEverywhere: true } as const;

/** What a function's text takes from its surroundings, or why it cannot be moved away from them. */
export function analyzeFunction(text: string): FunctionText | string {
  if (/^class\b/.test(text)) return "a class";
  // A method's text is no expression until it stands in an object.
  for (const expression of [`(${text})`, `Object.values({${text}})[0]`]) {
    let program: Program;
    try {
      program = parse(expression, OPTIONS) as Program;
    } catch {
      continue;
    }
    const nodes = [...descendants(program)];
    if (
      nodes.some(
        (node) => node.type === "ImportExpression" || (node.type === "MetaProperty" && node.meta.name === "import"),
      )
    ) {
      return "a function that uses import";
    }
    if (nodes.some((node) => node.type === "Super") && !nodes.some((node) => node.type === "ClassBody"))
      return "a method that uses super";
    const scopes = analyze(program, { ecmaVersion: 2022, sourceType: "module" });
    const isOutermost = (scope: Scope): boolean => !scope.upper || (isArrowOrBlock(scope) && isOutermost(scope.upper));
    if (scopes.scopes.some((scope) => isOutermost(scope) && (scope as Scope & { thisFound: boolean }).thisFound))
      return "an arrow function that uses this";
    return { expression, variables: freeVariables(scopes.globalScope, nodes) };
  }
  return /\[native code\]/.test(text) ? "a native or bound function" : "a function that cannot be parsed";
}

function isArrowOrBlock(scope: Scope): boolean {
  return scope.type !== "function" || scope.block.type === "ArrowFunctionExpression";
}

function freeVariables(global: Scope, nodes: readonly Node[]): FreeVariable[] {
  const memberOf = new Map<unknown, string>();
  for (const node of nodes) {
    if (node.type === "MemberExpression" && !node.computed && node.property.type === "Identifier")
      memberOf.set(node.object, node.property.name);
  }
  return [...new Set(global.through.map(({ identifier }) => identifier.name))].map((name) => {
    const uses = global.through.filter(({ identifier }) => identifier.name === name);
    const members = uses.map(({ identifier }) => memberOf.get(identifier));
    return {
      name,
      isAssigned: uses.some((use) => use.isWrite()),
      members: members.every((member) => member !== undefined) ? [...new Set(members)] : undefined,
    };
  });
}

function* descendants(node: Node): Generator<Node> {
  yield node;
  for (const child of Object.values(node).flat() as unknown[]) {
    if (typeof child === "object" && child !== null && "type" in child) yield* descendants(child as Node);
  }
}
