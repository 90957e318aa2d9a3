// The files that are made from the catalog and kept in the repository. A test holds them together.
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { referencePage } from "./page.js";
import { parameterTypes } from "./types.js";

/** Each file's path, and the text that it should have. */
export async function generatedFiles(catalog) {
  const [page, types] = ["docs/reference.md", "src/client/series/parameter-types.ts"].map((path) =>
    fileURLToPath(new URL(`../../${path}`, import.meta.url)),
  );
  const options = { ...(await resolveConfig(types)), filepath: types };
  return [
    [page, referencePage(catalog)],
    [types, await format(parameterTypes(catalog), options)],
  ];
}
