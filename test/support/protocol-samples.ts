import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";

const ROOT = new URL("../../jvm-bridge/protocol-samples/", import.meta.url);

/** The sample messages of one folder, by name. The bridge's Scala suites read the same files. */
export function protocolSamples(folder) {
  const read = (file) => JSON.parse(readFileSync(new URL(`${folder}/${file}`, ROOT), "utf8"));
  return Object.fromEntries(readdirSync(new URL(folder, ROOT)).map((file) => [basename(file, ".json"), read(file)]));
}
