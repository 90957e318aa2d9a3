import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** A file of the reference data that lies beside the checkout and is no part of it; undefined where it is absent. */
export function sharedFile(path) {
  const file = fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
  if (existsSync(file)) return file;
  if (process.env.CI) throw new Error(`${file} is missing, and CI must run the tests that read it`);
  console.warn(`Skipping the tests that read ${file}, which is absent.`);
  return undefined;
}
