import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { findJava } from "../../src/client/launch/find-java.js";
import { jarsFromMaven } from "../../src/client/launch/maven.js";
import { runProgram } from "./programs.js";
import { accepts, eventually, freePort } from "./system.js";

const VERSION = "4.1.1";

/** Apache Kafka's own broker, as one process on loopback. A topic appears with its first message, in two partitions. */
export async function startKafka(): Promise<{ servers: string; stop: () => Promise<void> }> {
  const jars = await jarsFromMaven({
    title: `Kafka ${VERSION}`,
    name: `kafka-${VERSION}`,
    dependencies: [
      `<dependency><groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>${VERSION}</version></dependency>`,
    ],
    withoutMaven: "The tests get Kafka with Maven. Install that.",
    cure: "try again",
  });
  const home = mkdtempSync(join(tmpdir(), "kafka-"));
  const [port, controllerPort] = [await freePort(), await freePort()];
  const settings = {
    "process.roles": "broker,controller",
    "node.id": 1,
    listeners: `PLAINTEXT://127.0.0.1:${port},CONTROLLER://127.0.0.1:${controllerPort}`,
    "advertised.listeners": `PLAINTEXT://127.0.0.1:${port}`,
    "controller.listener.names": "CONTROLLER",
    "controller.quorum.voters": `1@127.0.0.1:${controllerPort}`,
    "log.dirs": "data",
    "num.partitions": 2,
    "offsets.topic.replication.factor": 1,
  };
  writeFileSync(
    join(home, "server.properties"),
    Object.entries(settings)
      .map((pair) => `${pair.join("=")}\n`)
      .join(""),
  );
  const java = (await findJava("4")).command;
  const options = ["-Xmx512m", "-cp", jars.join(delimiter)];
  const format = ["kafka.tools.StorageTool", "format", "-t", "c3BhcmtmbGludC10ZXN0cw", "-c", "server.properties"];
  const formatted = await runProgram(java, [...options, ...format], { cwd: home });
  if (formatted.status !== 0) throw new Error(`Kafka could not format its folder:\n${formatted.stderr}`);

  const log = join(home, "broker.log");
  const broker = spawn(java, [...options, "kafka.Kafka", "server.properties"], {
    cwd: home,
    stdio: ["ignore", "ignore", openSync(log, "w")],
  });
  const ended = once(broker, "exit");
  const stop = async (): Promise<void> => {
    broker.kill("SIGKILL");
    await ended;
    rmSync(home, { recursive: true, force: true });
  };
  try {
    await eventually(() => accepts("127.0.0.1", port));
  } catch (cause) {
    const said = readFileSync(log, "utf8");
    await stop();
    throw new Error(`Kafka did not start:\n${said}`, { cause });
  }
  return { servers: `127.0.0.1:${port}`, stop };
}
