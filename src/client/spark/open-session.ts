import { readFile } from "node:fs/promises";
import { SparkflintError } from "../../engine/errors.js";
import type { ConnectClient } from "../connect/client.js";
import { BRIDGE_JAR, packagedConf, VERSION } from "../package-files.js";
import { dataSource, rootPlan } from "./relations.js";

/** Makes a session of any Spark 4 server into one of ours. */
export async function openSession(client: ConnectClient, conf: Readonly<Record<string, string>>): Promise<void> {
  const version = await client.greet();
  if (!(parseInt(version) >= 4)) {
    throw new SparkflintError("VERSION_MISMATCH", `The server runs Spark ${version}. Connect to Spark 4 or later.`);
  }
  await client.configure({ ...packagedConf("session"), ...conf });
  try {
    await installBridge(client);
  } catch (error) {
    if (!(error instanceof SparkflintError && error.errorClass === "DATA_SOURCE_NOT_FOUND")) throw error;
    await client.upload(`jars/sparkflint-${VERSION}.jar`, await readFile(BRIDGE_JAR));
    await installBridge(client);
  }
}

async function installBridge(client: ConnectClient): Promise<void> {
  const bootstrap = dataSource({ format: "sparkflint.Bootstrap", options: { version: VERSION } });
  await client.analyze({ case: "schema", value: { plan: rootPlan(bootstrap) } }, undefined);
}
