import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bridgeJar, connect } from "sparkflint";
import { afterAll, inject, onTestFinished } from "vitest";
import { namedLine } from "../../src/client/launch/find-spark.js";

export const server = inject("server");
export const isSpark3 = namedLine(undefined) === "3.5";
/** Our jar for the run's Spark. */
export const jar = bridgeJar(namedLine(undefined));

/** A session on the run's Spark, for one file of tests. */
export async function fileSession(conf = {}) {
  const spark = await connect(server.url, { conf });
  afterAll(() => spark.close());
  return spark;
}

/** A session with its own settings, for one test. */
export async function testSession(conf) {
  const spark = await connect(server.url, { conf });
  onTestFinished(() => spark.close());
  return spark;
}

/** A folder for one test, with these files in it. The result gives paths within it. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "flint test "));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content, { mode: 0o755 });
  return (name = "") => join(folder, name);
}

/** A list from the status API of the run's Spark. */
export async function sparkStatus(path) {
  const get = async (rest) => (await fetch(`${server.uiUrl}/api/v1/applications${rest}`)).json();
  return get(`/${(await get(""))[0].id}/${path}`);
}
