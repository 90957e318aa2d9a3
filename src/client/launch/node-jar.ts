import { createHash, randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { zipSync } from "fflate";
import { cacheFolder } from "../package-files.js";

export const NODE_PLATFORM = `${process.platform}-${process.arch}`;

/** The path of a jar that holds this process's Node, where the bridge looks for a shipped one. It is made once. */
export async function nodeJar(): Promise<string> {
  const program = await readFile(process.execPath);
  const digest = createHash("sha256").update(program).digest("hex").slice(0, 32);
  const jar = join(cacheFolder(), `node-${digest}.jar`);
  if (existsSync(jar)) return jar;

  const folder = `sparkflint/${NODE_PLATFORM}`;
  const entries = { [`${folder}/node`]: program, [`${folder}/digest`]: Buffer.from(digest) };
  const partial = `${jar}.${randomUUID()}`;
  await mkdir(cacheFolder(), { recursive: true });
  await writeFile(partial, zipSync(entries, { level: 1 }));
  await rename(partial, jar);
  return jar;
}
