import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, join } from "node:path";
import { findJava } from "../../src/client/launch/find-java.js";
import { findSpark } from "../../src/client/launch/find-spark.js";
import { sparkFromMaven } from "../../src/client/launch/maven.js";
import { packageFile } from "../../src/client/package-files.js";
import { accepts, eventually, freePort } from "./system.js";

/** A folder with every program of the PATH but Node. */
function pathWithoutNode(folder) {
  mkdirSync(folder);
  const taken = new Set(["node", "nodejs"]);
  for (const source of process.env.PATH.split(delimiter).filter(existsSync)) {
    for (const name of readdirSync(source).filter((entry) => !taken.has(entry))) {
      taken.add(name);
      symlinkSync(join(source, name), join(folder, name));
    }
  }
  return folder;
}

/**
 * Spark's own standalone master, workers and Connect server, the last with two executor processes. They have nothing
 * of ours and no Node, and the driver and the executors are in different time zones.
 */
export default async function setup({ provide }) {
  const spark = await (process.env.SPARK_HOME ? findSpark(undefined) : sparkFromMaven());
  const home = realpathSync(mkdtempSync(join(tmpdir(), "stock-spark-")));
  mkdirSync(join(home, "jars"));
  for (const jar of spark.jars) symlinkSync(jar, join(home, "jars", basename(jar)));
  writeFileSync(join(home, "RELEASE"), "");
  const [masterPort, port, token] = [await freePort(), await freePort(), randomUUID()];
  const master = `spark://127.0.0.1:${masterPort}`;
  const env = {
    ...process.env,
    PATH: pathWithoutNode(join(home, "path")),
    SPARK_HOME: home,
    SPARK_SCALA_VERSION: spark.line === "4" ? "2.13" : "2.12",
    SPARK_LOCAL_IP: "127.0.0.1",
    SPARK_LOCAL_HOSTNAME: "127.0.0.1",
    SPARK_LOCAL_DIRS: home,
    // These JVMs live for seconds, on few cores.
    JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
  };

  const java = (await findJava(spark.line)).command;
  const started = [];
  const start = (name, conf, args, own) => {
    const options = Object.entries({ "java.io.tmpdir": home, ...conf }).map(([key, value]) => `-D${key}=${value}`);
    const command = [`@${packageFile("spark-conf/java.options")}`, ...options, "-cp", join(home, "jars/*"), ...args];
    const stdio = ["ignore", "ignore", openSync(join(home, `${name}.log`), "w")];
    const child = spawn(java, command, { cwd: home, detached: true, stdio, env: { ...env, ...own } });
    started.push({ name, child, ended: once(child, "exit") });
    return child.pid;
  };
  const stop = async () => {
    for (const { child } of started) if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await Promise.all(started.map(({ ended }) => ended));
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  };

  try {
    const daemon = (kind, host, ...args) => [
      `org.apache.spark.deploy.${kind}`,
      "--host",
      host,
      "--webui-port",
      "0",
      ...args,
    ];
    start(
      "master",
      { "spark.master.rest.enabled": false },
      daemon("master.Master", "127.0.0.1", "--port", `${masterPort}`),
    );
    await eventually(() => accepts("127.0.0.1", masterPort));
    const resources = ["--cores", "4", "--memory", "6g", "--work-dir", join(home, "work"), master];
    // Spark takes two names for two hosts, and speculates only on another host.
    const workerPids = ["127.0.0.1", "localhost"].map((host) =>
      start(host, {}, daemon("worker.Worker", host, ...resources), { TZ: "Asia/Tokyo", SPARK_LOCAL_HOSTNAME: host }),
    );
    const registered = () => readFileSync(join(home, "master.log"), "utf8").match(/Registering worker/g)?.length;
    await eventually(() => registered() === workerPids.length);
    const conf = {
      "spark.master": master,
      "spark.cores.max": 2,
      "spark.executor.cores": 1,
      "spark.scheduler.minRegisteredResourcesRatio": 1,
      "spark.connect.grpc.binding.address": "127.0.0.1",
      "spark.connect.grpc.binding.port": port,
      "spark.ui.port": await freePort(),
      "spark.sql.shuffle.partitions": 3,
      "spark.speculation": true,
      "spark.speculation.quantile": 0.5,
      "spark.speculation.minTaskRuntime": "8s",
    };
    const own = { TZ: "America/Los_Angeles", SPARK_CONNECT_AUTHENTICATE_TOKEN: token };
    const main =
      spark.line === "4"
        ? "org.apache.spark.sql.connect.service.SparkConnectServer"
        : packageFile("integration/support/LoopbackConnectServer.java");
    const pid = start("server", { "spark.app.name": "stock", ...conf }, [main], own);
    await eventually(() => accepts("127.0.0.1", port), 180_000);
    const [url, uiUrl] = [`sc://127.0.0.1:${port}/;token=${token}`, `http://127.0.0.1:${conf["spark.ui.port"]}`];
    provide("server", { url, uiUrl, pid, workerPids, master, home, pathWithoutNode: env.PATH });
  } catch (cause) {
    const tails = started.map(({ name }) => readFileSync(join(home, `${name}.log`), "utf8").slice(-2000));
    await stop();
    throw new Error(`The stock cluster did not start:\n${tails.join("\n\n")}`, { cause });
  }
  return stop;
}
