import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { findJava } from "../../src/client/launch/find-java.js";
import { findSpark } from "../../src/client/launch/find-spark.js";
import { packageFile } from "../../src/client/package-files.js";
import { accepts, eventually, freePort } from "./system.js";

/** Spark's own Connect server over a standalone cluster of two executor processes, with nothing of ours on either. */
export default async function setup({ provide }) {
  const home = mkdtempSync(join(tmpdir(), "stock-spark-"));
  mkdirSync(join(home, "jars"));
  for (const jar of (await findSpark(undefined)).jars) symlinkSync(jar, join(home, "jars", basename(jar)));
  writeFileSync(join(home, "RELEASE"), "");
  symlinkSync(process.execPath, join(home, "node-of-the-driver"));

  const [port, token, log] = [await freePort(), randomUUID(), join(home, "log")];
  const conf = {
    "spark.master": "local-cluster[2,1,1024]",
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.connect.grpc.binding.port": port,
    "spark.ui.enabled": false,
    "spark.sql.shuffle.partitions": 3,
    "spark.executor.extraJavaOptions": `-Duser.timezone=Asia/Tokyo -Djava.io.tmpdir=${home}`,
    "user.timezone": "America/Los_Angeles",
    "java.io.tmpdir": home,
  };
  const options = [
    `@${packageFile("spark-conf/java.options")}`,
    ...Object.entries(conf).map(([key, value]) => `-D${key}=${value}`),
  ];
  const server = spawn(
    (await findJava()).command,
    [...options, "-cp", "jars/*", "org.apache.spark.sql.connect.service.SparkConnectServer"],
    {
      cwd: home,
      detached: true,
      stdio: ["ignore", "ignore", openSync(log, "w")],
      env: {
        ...process.env,
        SPARK_HOME: home,
        SPARK_SCALA_VERSION: "2.13",
        SPARK_LOCAL_IP: "127.0.0.1",
        SPARK_LOCAL_HOSTNAME: "127.0.0.1",
        SPARK_CONNECT_AUTHENTICATE_TOKEN: token,
      },
    },
  );
  const ended = once(server, "exit");
  const stop = async () => {
    if (server.exitCode === null) process.kill(-server.pid, "SIGKILL");
    await ended;
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  };
  try {
    await eventually(() => accepts("127.0.0.1", port), 180_000);
  } catch (cause) {
    const tail = readFileSync(log, "utf8").slice(-4000);
    await stop();
    throw new Error(`The stock server did not start:\n${tail}`, { cause });
  }
  provide("server", { url: `sc://127.0.0.1:${port}/;token=${token}`, pid: server.pid });
  return stop;
}
