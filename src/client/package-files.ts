import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { SparkflintError } from "../engine/errors.js";

/** What a bundled job holds in place of the package's files, by their paths. */
declare const SPARKFLINT_BUNDLED_FILES: Readonly<Record<string, string>> | undefined;

/** The files that a job needs, which starts no driver. */
export const JOB_FILES = ["package.json", "spark-conf/session.properties", "spark-conf/session-3.5.properties"];

/** A file of this package. This module lies two folders down, in src/ and in dist/ alike. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function packageText(path: string): string {
  const bundled = typeof SPARKFLINT_BUNDLED_FILES === "undefined" ? undefined : SPARKFLINT_BUNDLED_FILES[path];
  return bundled ?? readFileSync(packageFile(path), "utf8");
}

/** The jar that holds the bridge and the worker, for Spark 4. */
export const BRIDGE_JAR = packageFile("dist/sparkflint.jar");

/** An install with no Java builds all but the bridge. */
export function requireBridge(): void {
  if (existsSync(BRIDGE_JAR)) return;
  throw new SparkflintError(
    "JAVA_NOT_FOUND",
    "Spark needs sparkflint's bridge, which was not built, since Java or Maven was missing at the install. Install a " +
      "JDK 17 or 21 and Maven, and then install sparkflint again, or run npm run build in its checkout. local() needs none.",
  );
}

export const VERSION = (JSON.parse(packageText("package.json")) as { version: string }).version;

export type Conf = Readonly<Record<string, string | number | boolean>>;

/** The settings in a file of spark-conf, which holds only plain `key=value` lines and comments. */
export function packagedConf(name: string): Record<string, string> {
  const lines = packageText(`spark-conf/${name}.properties`).matchAll(/^([\w.]+)=(.*?)\r?$/gm);
  return Object.fromEntries(Array.from(lines, ([, key, value]) => [key!, value!]));
}

/** A folder for what is costly to make, and can be made again. */
export function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "sparkflint");
}
