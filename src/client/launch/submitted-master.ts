import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The master that spark-submit will take when its command line names none. Undefined where only a shell could tell. */
export function defaultMaster(sparkHome: string | undefined, propertiesFile: string | undefined): string | undefined {
  const folder = process.env.SPARK_CONF_DIR ?? (sparkHome && join(sparkHome, "conf"));
  const inFolder = (name: string): string => (folder ? readText(join(folder, name)) : "");
  if (/^[^#\n]*\b(MASTER|SPARK_CONF_DIR)=/m.test(inFolder("spark-env.sh"))) return undefined;
  const properties = `${inFolder("spark-defaults.conf")}\n${propertiesFile ? readText(propertiesFile) : ""}`;
  const named = [...properties.matchAll(/^[ \t]*spark\.master[ \t=:]+(\S+)/gm)].at(-1)?.[1];
  return named ?? process.env.MASTER ?? "local[*]";
}

function readText(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
