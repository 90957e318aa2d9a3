// Runs the bridge's own suites, where there is Java.
import { spawnSync } from "node:child_process";
import { canTestSpark } from "./java.js";

if (canTestSpark("the bridge's Scala tests")) {
  const goals = ["resources:testResources", "scala:testCompile", "scalatest:test"];
  const options = { stdio: "inherit", shell: process.platform === "win32" };
  const { status, error } = spawnSync("mvn", ["-B", "-q", "-f", "jvm-bridge/pom.xml", "-P", "test", ...goals], options);
  if (error) throw error;
  process.exitCode = status ?? 1;
}
