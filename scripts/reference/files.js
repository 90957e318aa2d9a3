// The files that are made from the declarations and kept in the repository. A test holds them together.
import { format, resolveConfig } from "prettier";
import { flagsPage } from "./flags-page.js";
import { describedSources } from "./hover.js";
import { referencePage } from "./page.js";
import { projectFile, SERIES } from "./sources.js";
import { parameterTypes } from "./types.js";

/** Each file's path, and the text that it should have. `program` is the command line's. */
export async function generatedFiles(catalog, program) {
  const types = `${SERIES}/parameter-types.ts`;
  const options = { ...(await resolveConfig(projectFile(types))), filepath: types };
  return [
    ["docs/reference.md", referencePage(catalog)],
    ["docs/flags.md", flagsPage(program)],
    [types, await format(parameterTypes(catalog), options)],
    ...describedSources(catalog),
  ].map(([path, text]) => [projectFile(path), text]);
}
