// Asks the compiler whether declarations still keep what earlier ones promised.
//
// Each promised declaration that has changed is compiled beside the current ones, so the names in it mean what they
// mean today. That is sound because each of those names is checked in its turn.
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { COMPILER_OPTIONS, parse } from "./declarations.js";
import { flowsOf, IN, isExported, nameOf, OUT } from "./flow.js";

/** One line for each promise that `currentText` breaks. */
export function brokenTypes(promisedText, currentText) {
  const [promised, current] = [parse(promisedText), parse(currentText)];
  const stillExported = exportsOf(current);
  const removed = exportsOf(promised).filter((name) => !stillExported.includes(name));

  const flows = flowsOf(promised);
  const [helpers, probes] = [[], []];
  for (const statement of promised.statements.filter((one) => flows.has(nameOf(one)))) {
    const namesakes = current.statements.filter((one) => nameOf(one) === nameOf(statement));
    if (namesakes.length === 0) helpers.push(statement.getText());
    else if (!namesakes.some((one) => one.getText() === statement.getText()))
      probes.push(...probesOf(statement, namesakes[0], [...flows.get(nameOf(statement))]));
  }
  const changed = probes.length === 0 ? [] : failuresOf(probes, [currentText, ...helpers].join("\n"));
  return [...new Set([...removed.map((name) => `${name} is removed`), ...changed])];
}

function exportsOf({ statements }) {
  return statements.filter(isExported).flatMap((statement) => {
    const members = ts.isModuleDeclaration(statement) ? statement.body.statements : [];
    const names = members.flatMap(({ exportClause }) => exportClause.elements.map(({ name }) => name.text));
    return [nameOf(statement), ...names.map((name) => `${nameOf(statement)}.${name}`)];
  });
}

const listOf = (nodes = []) => nodes.map((node) => node.getText()).join(", ");
const angled = (text) => text && `<${text}>`;
const basesOf = ({ heritageClauses = [] }) => heritageClauses.flatMap(({ types }) => types.map((one) => one.getText()));

/** As a function type, whose parameters the compiler checks strictly. Those of a method it does not. */
function functionType({ typeParameters, parameters, type }, result = type.getText()) {
  return `${angled(listOf(typeParameters))}(${listOf(parameters)}) => ${result}`;
}

/** The pairs of types to compare for one declaration: what was promised, and what stands in its place. */
function probesOf(statement, namesake, flows) {
  const name = nameOf(statement);
  const generics = angled(listOf(statement.typeParameters));
  const self = name + angled(listOf(statement.typeParameters?.map((parameter) => parameter.name)));
  const whole = { name, generics, current: self, flows };
  const value = { name, generics: "", current: `typeof ${name}`, flows: [OUT] };
  if (ts.isTypeAliasDeclaration(statement)) return [{ ...whole, promised: statement.type.getText() }];
  if (ts.isFunctionDeclaration(statement)) return [{ ...value, promised: functionType(statement) }];
  if (ts.isInterfaceDeclaration(statement)) {
    const members = statement.members.map((member) =>
      ts.isMethodSignature(member)
        ? `${member.name.getText()}${member.questionToken ? "?" : ""}: ${functionType(member)};`
        : member.getText(),
    );
    return [{ ...whole, promised: [`{ ${members.join(" ")} }`, ...basesOf(statement)].join(" & ") }];
  }
  if (ts.isVariableStatement(statement)) {
    const [{ type, initializer }] = statement.declarationList.declarations;
    const promised = (type ?? initializer).getText();
    // A list of codes stands for their union.
    const items = promised.startsWith("readonly [") ? "[number]" : "";
    return [{ ...value, promised: `(${promised})${items}`, current: `(typeof ${name})${items}` }];
  }
  if (!ts.isClassDeclaration(statement)) return [];
  const unchanged = namesake.members?.map((member) => member.getText()) ?? [];
  const bases = basesOf(statement).map((promised) => ({ ...whole, promised, flows: [OUT] }));
  const members = statement.members.filter((member) => !unchanged.includes(member.getText()));
  return [...bases, ...members.map((member) => ({ generics, flows: [OUT], ...memberProbe(member, name, self) }))];
}

function memberProbe(member, owner, self) {
  if (ts.isConstructorDeclaration(member))
    return { name: `new ${owner}`, promised: `new ${functionType(member, self)}`, current: `typeof ${owner}` };
  const key = ts.isComputedPropertyName(member.name)
    ? `typeof ${member.name.expression.getText()}`
    : JSON.stringify(member.name.text);
  const isStatic = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static;
  const promised = ts.isMethodDeclaration(member)
    ? functionType(member)
    : (member.type ?? member.initializer).getText();
  return {
    name: `${owner}.${member.name.getText()}`,
    promised: promised.replace(/=> this$/, `=> ${self}`) + (member.questionToken ? " | undefined" : ""),
    current: `(${isStatic ? `typeof ${owner}` : self})[${key}]`,
  };
}

function failuresOf(probes, declarations) {
  const lines = probes.map(
    ({ generics, promised, current }, index) =>
      `declare function probe${index}${generics}(promised: ${promised}, current: ${current}): void;`,
  );
  const { program, file } = compile([declarations, ...lines].join("\n"));
  const checker = program.getTypeChecker();
  const errors = program.getSemanticDiagnostics(file);
  return file.statements.slice(-probes.length).flatMap((statement, index) => {
    const { name, flows } = probes[index];
    const error = errors.find(({ start }) => start >= statement.pos && start < statement.end);
    if (error) return [`${name} is removed or changed: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`];

    const [promised, current] = statement.parameters.map(({ type }) => checker.getTypeFromTypeNode(type));
    const lost = lostParts(checker, promised, current, name, new Set());
    if (lost.length > 0) return lost.map((path) => `${path} is removed`);
    // Codes and other sets of words may grow, whichever way they flow.
    const isWords = alternativesOf(promised).every((one) => one.isStringLiteral());
    const holds = (flow) =>
      flow === IN ? checker.isTypeAssignableTo(promised, current) : checker.isTypeAssignableTo(current, promised);
    return (isWords ? [IN] : flows).every(holds) ? [] : [`${name} no longer fits programs written for its old type`];
  });
}

function compile(text) {
  // Within the project, where its imports resolve.
  const path = fileURLToPath(new URL("probes.ts", import.meta.url)).replaceAll("\\", "/");
  const { options } = ts.convertCompilerOptionsFromJson({ ...COMPILER_OPTIONS, types: ["node"] }, ".");
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === path ? text : readFile(name));
  const program = ts.createProgram([path], options, host);
  return { program, file: program.getSourceFile(path) };
}

const alternativesOf = (type) => (type.isUnion() ? type.types : [type]);

/** The options and parameters that are gone. To the compiler a type still fits when an optional one is. */
function lostParts(checker, promised, current, path, seen) {
  if (promised === current || seen.has(promised)) return [];
  const within = (old, now, step) =>
    lostParts(checker, checker.getTypeOfSymbol(old), checker.getTypeOfSymbol(now), step, new Set([...seen, promised]));
  const lostInAll = (attempts, name) => attempts.toSorted((a, b) => a.length - b.length)[0] ?? [name];
  const candidates = alternativesOf(current);
  const objects = alternativesOf(promised).filter(
    (one) => one.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !candidates.includes(one),
  );
  // Named types are checked on their own, or are not ours.
  const isSpelledOut = (one) => !one.aliasSymbol && !(one.objectFlags & ts.ObjectFlags.Reference);

  return objects.filter(isSpelledOut).flatMap((object) => [
    ...checker.getPropertiesOfType(object).flatMap((old) => {
      const namesakes = candidates.flatMap((one) => one.getProperties().filter(({ name }) => name === old.name));
      const step = `${path}.${old.name}`;
      return lostInAll(
        namesakes.map((now) => within(old, now, step)),
        step,
      );
    }),
    ...object.getCallSignatures().flatMap(({ parameters }) => {
      const overloads = candidates.flatMap((one) => one.getCallSignatures());
      const lostIn = (overload) =>
        parameters.flatMap((old, index) => {
          const [now, step] = [overload.parameters[index], `${path}(${old.name})`];
          return now ? within(old, now, step) : [step];
        });
      return lostInAll(overloads.map(lostIn), `${path}()`);
    }),
  ]);
}
