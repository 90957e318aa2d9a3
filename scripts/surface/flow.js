import ts from "typescript";

/** A program hands us values of the type, so it may only widen. */
export const IN = "in";
/** We hand a program values of the type, so it may only narrow. */
export const OUT = "out";

export function nameOf(statement) {
  return (ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement).name?.text;
}

export function isExported(statement) {
  return statement.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword) ?? false;
}

function isTypeParameter(identifier) {
  const declares = ({ typeParameters = [], extendsType }) =>
    typeParameters.some(({ name }) => name.text === identifier.text) ||
    new RegExp(`infer ${identifier.text}\\b`).test(extendsType?.getText() ?? "");
  return ts.findAncestor(identifier, declares) !== undefined;
}

/** Which ways the values of each declaration flow. One that no export leads to is absent. */
export function flowsOf({ statements }) {
  const flows = new Map();
  const reach = (name, flow) => {
    const declarations = statements.filter((statement) => nameOf(statement) === name);
    if (declarations.length === 0 || flows.get(name)?.has(flow)) return;
    flows.set(name, new Set([...(flows.get(name) ?? []), flow]));
    // Only we make instances of our classes.
    for (const declaration of declarations) visit(declaration, ts.isClassDeclaration(declaration) ? OUT : flow);
  };
  const visit = (node, flow) => {
    const used = ts.isExportSpecifier(node)
      ? (node.propertyName ?? node.name)
      : (node.typeName ?? node.exprName ?? node.expression);
    if (used && ts.isIdentifier(used) && !isTypeParameter(used)) reach(used.text, flow);
    // A function's type parameter bounds its arguments.
    const turns = ts.isParameter(node) || (ts.isTypeParameterDeclaration(node) && ts.isFunctionLike(node.parent));
    ts.forEachChild(node, (child) => visit(child, turns === (flow === OUT) ? IN : OUT));
  };

  const exported = statements.filter(isExported);
  const isType = (statement) => ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement);
  for (const value of exported.filter((statement) => !isType(statement))) reach(nameOf(value), OUT);
  for (const name of exported.map(nameOf)) if (!flows.has(name)) [IN, OUT].forEach((flow) => reach(name, flow));
  return flows;
}
