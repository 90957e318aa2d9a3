import { type AnyNode, parseExpressionAt } from "acorn";

/** Syntax that changes no object, provided that what it contains does not. */
const READING_SYNTAX: ReadonlySet<string> = new Set<AnyNode["type"]>([
  "ArrayExpression",
  "ArrayPattern",
  "ArrowFunctionExpression",
  "BinaryExpression",
  "BlockStatement",
  "ChainExpression",
  "ConditionalExpression",
  "FunctionExpression",
  "Identifier",
  "IfStatement",
  "Literal",
  "LogicalExpression",
  "MemberExpression",
  "ObjectExpression",
  "ObjectPattern",
  "Property",
  "ReturnStatement",
  "SpreadElement",
  "TemplateElement",
  "TemplateLiteral",
  "VariableDeclaration",
  "VariableDeclarator",
]);

const CONVERSIONS = ["BigInt", "Number", "String"];

/**
 * Whether a function's text shows that it cannot change plain data: it assigns nothing, and calls nothing but `Math`'s
 * functions and the conversions. False in any doubt.
 */
export function onlyReads(given: unknown): boolean {
  if (typeof given !== "function") return false;
  const text = Function.prototype.toString.call(given);
  // A method's text is no expression until it stands in an object.
  const tree = parsed(`(${text})`) ?? parsed(`({${text}})`);
  return tree !== undefined && isReading(tree);
}

function parsed(expression: string): AnyNode | undefined {
  try {
    return parseExpressionAt(expression, 0, { ecmaVersion: "latest" });
  } catch {
    return undefined;
  }
}

function isReading(node: AnyNode): boolean {
  if (node.type === "CallExpression") return isHarmlessCallee(node.callee) && node.arguments.every(isReading);
  if (node.type === "UnaryExpression") return node.operator !== "delete" && isReading(node.argument);
  return READING_SYNTAX.has(node.type) && Object.values(node).flat().filter(isNode).every(isReading);
}

function isHarmlessCallee(callee: AnyNode): boolean {
  if (callee.type === "Identifier") return CONVERSIONS.includes(callee.name);
  if (callee.type !== "MemberExpression" || callee.computed) return false;
  return callee.object.type === "Identifier" && callee.object.name === "Math";
}

function isNode(value: unknown): value is AnyNode {
  return typeof value === "object" && value !== null && "type" in value;
}
