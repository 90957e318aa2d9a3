// What an editor makes of the built package, in a new project under `strict`.
import { join } from "node:path";
import { catalog, Series, Session } from "sparkflint";
import ts from "typescript";
import { expect, test } from "vitest";
import { docExamples, root } from "./support/doc-examples.js";

const OPTIONS = {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.esnext.d.ts"],
  types: ["node"],
};

const holderOf = (name) => (name in Series.prototype ? "series" : name in Session.prototype ? "session" : "library");
const CALLS = [
  ...[...catalog.operators, ...catalog.readers, ...catalog.actions].map((entry) => [holderOf(entry.name), entry]),
  ...catalog.summarizers.map((entry) => ["library.summarizers", entry]),
  ...catalog.models.map((entry) => ["library.models", entry]),
].map(([holder, entry]) => ({ call: `${holder}.${entry.name}`, ...entry }));

// These files exist only for the compiler. Within the project, "sparkflint" is dist/.
const pathOf = (name) => join(root, `${name.replace(/\W/g, "-")}.mts`).replaceAll("\\", "/");
const examples = docExamples();
const callsText = `import * as library from "sparkflint";
declare const series: library.Series, session: library.Session;
${CALLS.map(({ call }) => `${call}();`).join("\n")}`;
const files = new Map([[pathOf("calls"), callsText], ...examples.map(({ name, code }) => [pathOf(name), code])]);
const readFile = (path) => files.get(path) ?? ts.sys.readFile(path);

const editor = ts.createLanguageService({
  getCompilationSettings: () => OPTIONS,
  getScriptFileNames: () => [...files.keys()],
  getScriptVersion: () => "1",
  getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(readFile(path) ?? ""),
  getCurrentDirectory: () => root,
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  fileExists: (path) => files.has(path) || ts.sys.fileExists(path),
  realpath: ts.sys.realpath,
  readFile,
});

const oneLine = (parts) => ts.displayPartsToString(parts).replace(/\s+/g, " ");

test("every example of the docs compiles", () => {
  const problems = examples.flatMap(({ name }) =>
    [...editor.getSyntacticDiagnostics(pathOf(name)), ...editor.getSemanticDiagnostics(pathOf(name))].map(
      ({ messageText }) => `${name}: ${ts.flattenDiagnosticMessageText(messageText, " ").slice(0, 300)}`,
    ),
  );
  expect(problems).toEqual([]);
});

test("the hover of every call begins with the reference's text", () => {
  const hover = (call) =>
    editor.getQuickInfoAtPosition(pathOf("calls"), callsText.indexOf(`${call}()`) + call.length - 1);
  const others = CALLS.filter(({ call, description }) => !oneLine(hover(call).documentation).startsWith(description));
  expect(others.map(({ call }) => call)).toEqual([]);
});

test("so does the hover of every option", () => {
  const program = editor.getProgram();
  const checker = program.getTypeChecker();
  const statements = program.getSourceFile(pathOf("calls")).statements.filter(ts.isExpressionStatement);
  const hovers = CALLS.flatMap(({ call, parameters }, at) => {
    const options = checker
      .getTypeAtLocation(statements[at].expression.expression)
      .getCallSignatures()
      .flatMap((signature) => signature.parameters.filter(({ name }) => ["options", "definition"].includes(name)))
      .flatMap((symbol) =>
        checker.getApparentType(checker.getTypeOfSymbol(symbol).getNonNullableType()).getProperties(),
      );
    return parameters.flatMap(({ name, doc }) =>
      options
        .filter((option) => option.name === name)
        .map((option) => ({
          option: `${call}: ${name}`,
          doc,
          shown: oneLine(option.getDocumentationComment(checker)),
        })),
    );
  });
  expect(hovers.length).toBeGreaterThan(300);
  expect(hovers.filter(({ doc, shown }) => !shown.startsWith(doc)).map(({ option }) => option)).toEqual([]);
});
