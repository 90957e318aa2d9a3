// The package's exports and their types as one file, made by API Extractor from dist/.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import ts from "typescript";
import { flowsOf, nameOf } from "./flow.js";

export const COMPILER_OPTIONS = {
  target: "ES2023",
  lib: ["ES2023", "ESNext.Disposable"],
  module: "NodeNext",
  types: [],
  strict: true,
  skipLibCheck: true,
};

/** Without comments, private members and what is marked `@internal`, none of which is promised. */
export function declarationsOf(root) {
  const scratch = mkdtempSync(join(tmpdir(), "sparkflint-surface-"));
  const [entry, rollup] = [join(root, "dist/client/index.d.ts"), join(scratch, "api.d.ts")];
  const problems = [];
  try {
    const config = ExtractorConfig.prepare({
      packageJsonFullPath: join(root, "package.json"),
      configObject: {
        projectFolder: root,
        mainEntryPointFilePath: entry,
        compiler: { overrideTsconfig: { compilerOptions: COMPILER_OPTIONS, files: [entry] } },
        dtsRollup: { enabled: true, untrimmedFilePath: "", publicTrimmedFilePath: rollup },
      },
    });
    const messageCallback = (message) => {
      message.handled = true;
      if (message.logLevel === "error") problems.push(message.text);
    };
    if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded)
      throw new Error(`API Extractor failed:\n${problems.join("\n")}`);
    return withoutPrivateParts(readFileSync(rollup, "utf8"));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

export function parse(text) {
  return ts.createSourceFile("api.d.ts", text, ts.ScriptTarget.Latest, true);
}

function withoutPrivateParts(text) {
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const file = parse(text);
  // API Extractor keeps the types that only an internal member used.
  const reached = flowsOf(file);
  const kept = file.statements.filter((one) => nameOf(one) === undefined || reached.has(nameOf(one)));
  return printer.printFile(ts.factory.updateSourceFile(file, kept)).replace(/^ +(private |#private;).*\n/gm, "");
}
