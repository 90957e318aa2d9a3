import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** A file of this package. This module lies two folders down, in src/ and in dist/ alike. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export const BRIDGE_JAR = packageFile("dist/sparkflint.jar");

export const VERSION = (JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string }).version;

export type Conf = Readonly<Record<string, string | number | boolean>>;

/** The settings in a file of spark-conf, which holds only plain `key=value` lines and comments. */
export function packagedConf(name: string): Record<string, string> {
  const lines = readFileSync(packageFile(`spark-conf/${name}.properties`), "utf8").matchAll(/^([\w.]+)=(.*)$/gm);
  return Object.fromEntries(Array.from(lines, ([, key, value]) => [key!, value!]));
}
