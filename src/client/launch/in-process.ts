import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { SparkflintError } from "../../engine/errors.js";
import { invalid } from "../../engine/parameters/parameters.js";
import { callInProcess, type JavaPackage, withoutFrames } from "../backend/jvm.js";
import { packageText } from "../package-files.js";
import { driverClassPath, driverConf, hasLocalMaster, jvmOptions, ON_LOOPBACK } from "./command.js";
import { driverInfo, type LaunchOptions, type OwnDriver } from "./driver.js";
import { findJavaAndSpark } from "./find-spark.js";

type ResolveLibraries = (options: object, done: (error: unknown, found: { classpath: string[] }) => void) => void;

const LIBRARIES_MILLIS = 600_000;

/** A driver inside this process. A JVM cannot be unloaded, so a process has one such driver in its life. */
export async function startInProcess({ conf: given, sparkHome, logFile }: LaunchOptions): Promise<OwnDriver> {
  if (given["spark.jars.packages"])
    throw invalid('An in-process driver takes no packages. List them under "java.dependencies" in package.json.');
  const java = optionalPeer<JavaPackage>("java", 'jvm: "in-process"', "It needs a C++ compiler and a JDK.");
  const [{ java: installed, spark }, libraries] = await Promise.all([findJavaAndSpark(sparkHome), userLibraries()]);
  // Nothing waits between this check and the JVM's start, so two calls at once cannot both pass it.
  if (java.isJvmCreated())
    throw invalid("This process has started a JVM already, and cannot start another. Keep the first session open.");

  const scratch = mkdtempSync(join(resolve(tmpdir()), "sparkflint-"));
  const removeScratch = (): void => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  process.once("exit", removeScratch);
  const log = resolve(logFile ?? join(scratch, "spark.log"));
  const conf = driverConf(given, scratch);
  java.asyncOptions = { asyncSuffix: "", syncSuffix: "Sync", promiseSuffix: "Promise" };
  java.classpath.push(...driverClassPath(spark, conf), ...libraries);
  java.options.push(
    ...(packageText("spark-conf/java.options").match(/^-.*?(?=\r?$)/gm) ?? []),
    ...jvmOptions(installed, conf, scratch),
    ...(conf["spark.driver.extraJavaOptions"]?.match(/\S+/g) ?? []),
    // Signals stay Node's.
    "-Xrs",
  );

  const stop = async (): Promise<void> => {
    await callInProcess(java, "stop").finally(() => java.stop());
    removeScratch();
  };
  // The JVM copies the environment as it starts. The program's other children should not get these.
  const added = Object.entries(ON_LOOPBACK).filter(
    ([name]) => hasLocalMaster(given) && !process.env.SPARK_LOCAL_IP && !process.env[name],
  );
  Object.assign(process.env, Object.fromEntries(added));
  try {
    const settings = JSON.stringify({
      "spark.jars": [driverClassPath(spark, conf).at(-1), ...libraries].join(),
      ...conf,
    });
    const { url, uiUrl } = JSON.parse((await callInProcess(java, "start", settings, log)) as string) as {
      url: string;
      uiUrl: string | null;
    };
    return {
      info: driverInfo(url, { uiUrl: uiUrl ?? undefined, logFile: log, pid: process.pid }),
      java,
      stop,
      finalError: () => undefined,
    };
  } catch (cause) {
    await stop().catch(() => undefined);
    throw new SparkflintError("DRIVER_FAILED", `Cannot start Spark in this process: ${withoutFrames(cause)}`, {
      cause,
    });
  } finally {
    for (const [name] of added) delete process.env[name];
  }
}

/** From the program's project first, so that it and we share one JVM. */
function optionalPeer<Module>(name: string, feature: string, advice: string): Module {
  let failure: unknown;
  for (const from of [resolve("package.json"), import.meta.url]) {
    try {
      return createRequire(from)(name) as Module;
    } catch (error) {
      failure ??= error;
    }
  }
  const reason = (failure as Error).message.split("\n")[0];
  throw new SparkflintError(
    "JAVA_NOT_FOUND",
    `${feature} needs the optional package "${name}" (${reason}). Run: npm install ${name}. ${advice}`.trim(),
    { cause: failure },
  );
}

async function userLibraries(): Promise<string[]> {
  const packageJsonPath = resolve("package.json");
  const project = existsSync(packageJsonPath) ? readFileSync(packageJsonPath, "utf8") : "{}";
  if (!(JSON.parse(project) as { java?: { dependencies?: unknown[] } }).java?.dependencies?.length) return [];
  const resolveLibraries = optionalPeer<ResolveLibraries>("node-java-maven", '"java.dependencies" in package.json', "");
  return new Promise((settle, reject) => {
    const fail = (reason: unknown): void =>
      reject(
        invalid(`Cannot get the libraries under "java.dependencies": ${String(reason)}. Check them in package.json.`),
      );
    const deadline = setTimeout(fail, LIBRARIES_MILLIS, `no answer after ${LIBRARIES_MILLIS / 1000} s`);
    resolveLibraries({ packageJsonPath }, (error, found) => {
      clearTimeout(deadline);
      if (error) fail(error);
      else settle(found.classpath);
    });
  });
}
