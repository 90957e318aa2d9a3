import { existsSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "../../src/client/package-files.js";
import { runProgram } from "./programs.js";

/** The paths of these Maven artifacts, without their dependencies. Each is fetched once. */
export async function jarsOf(coordinates) {
  const folder = join(cacheFolder(), "test-jars");
  const paths = [];
  for (const artifact of coordinates) {
    paths.push(join(folder, `${artifact.split(":").slice(1).join("-")}.jar`));
    if (existsSync(paths.at(-1))) continue;
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy";
    const args = ["-B", "-q", goal, `-Dartifact=${artifact}`, `-DoutputDirectory=${folder}`];
    const { status, stdout } = await runProgram("mvn", args, { shell: process.platform === "win32" });
    if (status !== 0) throw new Error(`Maven could not get ${artifact}:\n${stdout}`);
  }
  return paths;
}
