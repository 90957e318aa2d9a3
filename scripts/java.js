// What this machine lacks to build the bridge, or to test it.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

const OLDEST_JAVA = 17;
export const HOW_TO_GET_SPARK = "For Spark, install a JDK 17 or 21 and Maven, and build or install sparkflint again.";

function versionOf(command, pattern) {
  const shell = process.platform === "win32" && command === "mvn";
  const { status, stdout, stderr } = spawnSync(command, ["-version"], { encoding: "utf8", timeout: 60_000, shell });
  return status === 0 ? Number(pattern.exec(stdout + stderr)?.[1] ?? OLDEST_JAVA) : undefined;
}

function lacksJava() {
  const { JAVA_HOME: home } = process.env;
  const version = versionOf(home ? join(home, "bin", "java") : "java", /version "(\d+)/);
  if (version === undefined) return "there is no Java";
  return version < OLDEST_JAVA ? `Java is older than ${OLDEST_JAVA}` : undefined;
}

/** Why the bridge cannot be built; undefined if it can. */
export function obstacleToBuilding() {
  return lacksJava() ?? (versionOf("mvn", /Java version: (\d+)/) === undefined ? "there is no Maven" : undefined);
}

/** Whether `tests` can run. If not, it says that they are skipped; and under CI, where nothing may be, it throws. */
export function canTestSpark(tests) {
  const isBuilt = existsSync(new URL("../dist/sparkflint.jar", import.meta.url));
  const obstacle = lacksJava() ?? (isBuilt ? undefined : "the bridge is not built");
  if (obstacle === undefined) return true;
  if (process.env.CI) throw new Error(`CI must run ${tests}, but ${obstacle}. ${HOW_TO_GET_SPARK}`);
  console.warn(`Skipping ${tests}, since ${obstacle}. ${HOW_TO_GET_SPARK}`);
  return false;
}
