import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The master that spark-submit will take when its command line names none. Undefined where only a shell could tell. */
export function defaultMaster(sparkHome: string | undefined, propertiesFile: string | undefined): string | undefined {
  if (/^[^#\n]*\b(MASTER|SPARK_CONF_DIR)=/m.test(confFile(sparkHome, "spark-env.sh"))) return undefined;
  return defaultSetting("spark.master", sparkHome, propertiesFile) ?? process.env.MASTER ?? "local[*]";
}

/** What spark-submit finds in its files for a setting. */
export function defaultSetting(
  key: string,
  sparkHome: string | undefined,
  propertiesFile: string | undefined,
): string | undefined {
  const properties = `${sparkDefaults(sparkHome)}\n${propertiesFile ? readText(propertiesFile) : ""}`;
  const lines = properties.replace(/\\\r?\n[ \t]*/g, "").matchAll(/^[ \t]*([\w.]+)[ \t=:]+(.*\S)/gm);
  return [...lines].findLast(([, name]) => name === key)?.[2];
}

export function sparkDefaults(sparkHome: string | undefined): string {
  return confFile(sparkHome, "spark-defaults.conf");
}

function confFile(sparkHome: string | undefined, name: string): string {
  const folder = process.env.SPARK_CONF_DIR ?? (sparkHome && join(sparkHome, "conf"));
  return folder ? readText(join(folder, name)) : "";
}

function readText(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
