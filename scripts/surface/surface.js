// The public surface: what the lists in test/surface promise, and what the built package has.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { brokenTypes } from "./broken-types.js";
import { declarationsOf } from "./declarations.js";
import { brokenNames, namesOf } from "./names.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const [TYPES, NAMES] = ["api.d.ts", "names.txt"].map((name) => new URL(`../../test/surface/${name}`, import.meta.url));

export async function currentSurface(root = ROOT) {
  return { types: declarationsOf(root), names: await namesOf(root) };
}

export function promisedSurface() {
  const read = (file) => readFileSync(file, "utf8").replaceAll("\r\n", "\n");
  return { types: read(TYPES), names: read(NAMES).trimEnd().split("\n") };
}

export function brokenPromises(promised, current) {
  return [...brokenTypes(promised.types, current.types), ...brokenNames(promised.names, current.names)];
}

export function promise({ types, names }) {
  writeFileSync(TYPES, types);
  writeFileSync(NAMES, `${names.join("\n")}\n`);
}
