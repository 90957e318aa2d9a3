// Writes the reference, the types of the parameters and the methods' doc comments from the declarations. It needs no build.
import { writeFileSync } from "node:fs";
import { register } from "tsx/esm/api";
import { generatedFiles } from "./reference/files.js";

register();
const { catalog } = await import("../src/client/index.ts");
const { createProgram } = await import("../src/cli/program.ts");
for (const [path, text] of await generatedFiles(catalog, createProgram())) writeFileSync(path, text);
