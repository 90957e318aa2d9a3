// Writes docs/reference.md and the TypeScript types of the parameters from the declarations. It needs no build.
import { writeFileSync } from "node:fs";
import { tsImport } from "tsx/esm/api";
import { generatedFiles } from "./reference/files.js";

const { catalog } = await tsImport("../src/client/catalog/catalog.ts", import.meta.url);
for (const [path, text] of await generatedFiles(catalog)) writeFileSync(path, text);
