// Finds the public functions, methods and options in the library's source, with their doc comments.
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";

export function projectFile(path) {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export const SERIES = "src/client/series";

/** The files that declare the methods of `Series`, beside the actions that it shares with a DataFrame. */
export const SERIES_FILES = readdirSync(projectFile(SERIES))
  .filter((name) => name === "series.ts" || name.endsWith("-methods.ts"))
  .sort()
  .map((name) => `${SERIES}/${name}`);

export function parseSource(path) {
  const text = readFileSync(projectFile(path), "utf8").replaceAll("\r\n", "\n");
  return ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
}

/** The functions, methods and getters that a caller sees. Of one with overloads, those are the overloads. */
export function signaturesIn(file) {
  const declared = file.statements
    .filter((statement) => hasModifier(statement, ts.ModifierFlags.Export))
    .flatMap((statement) => (ts.isClassDeclaration(statement) ? statement.members : [statement]))
    .filter((node) => ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isGetAccessor(node))
    .filter((node) => ts.isIdentifier(node.name) && !hasModifier(node, ts.ModifierFlags.NonPublicAccessibilityModifier))
    .filter((node) => !paragraphsOf(node)[0]?.startsWith("@internal"));
  const overloaded = declared.filter(({ body }) => !body).map(({ name }) => name.text);
  return declared.filter(({ name, body }) => !body || !overloaded.includes(name.text));
}

/** The members that an interface declares itself. */
export function membersOf(file, name) {
  const found = file.statements.find((one) => ts.isInterfaceDeclaration(one) && one.name.text === name);
  if (!found) throw new Error(`${file.fileName} has no interface ${name}. Mend scripts/reference/typescript-only.js.`);
  return [...found.members];
}

/** The members of the object types that are written out within a node. */
export function inlineMembersOf(node) {
  if (ts.isTypeLiteralNode(node)) return [...node.members];
  return node.getChildren().flatMap(inlineMembersOf);
}

export function docCommentOf(node) {
  return node.jsDoc?.at(-1);
}

/** A doc comment's paragraphs, each as one line. */
export function paragraphsOf(node) {
  const text = docCommentOf(node)?.getText() ?? "";
  return text
    .slice("/**".length, -"*/".length)
    .replace(/^ *\* ?/gm, "")
    .split("\n\n")
    .map((paragraph) => paragraph.trim().replaceAll("\n", " "))
    .filter(Boolean);
}

function hasModifier(node, flags) {
  return (ts.getCombinedModifierFlags(node) & flags) !== 0;
}
