import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { basename, delimiter, dirname, join, parse, resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { invalid } from "../../engine/parameters/parameters.js";
import { bundle, bundleModule } from "../../udf/closures/modules.js";
import { JOB_FILES, packageFile, packageText, requireBridge } from "../package-files.js";
import { bridgeJar } from "../spark-lines.js";
import { argumentFileText, isLocalMaster, ON_LOOPBACK } from "./command.js";
import type { Java } from "./find-java.js";
import { findJavaAndSpark, type SparkInstallation } from "./find-spark.js";
import { nodeJar } from "./node-jar.js";
import { defaultMaster, defaultSetting } from "./spark-defaults.js";

const JAVA_OPTIONS = "spark.driver.extraJavaOptions";
const HELP = ["--help", "-h"];
/** spark-submit's options that take no value. */
const SWITCHES = [...HELP, "--verbose", "-v", "--supervise", "--load-spark-defaults"];

/** A program with all that it imports, this client included, as one ES module for `sparkflint.Submit`. */
export function bundleJob(file: string): string {
  // This module may be source, compiled, or a part of the command line's bundle.
  const library = packageFile(import.meta.url.endsWith(".ts") ? "src/client/index.ts" : "dist/client/index.js");
  requireBridge();
  const files = Object.fromEntries(JOB_FILES.map((path) => [path, packageText(path)]));
  return bundle(resolve(file), {
    format: "esm",
    alias: { sparkflint: library },
    define: { SPARKFLINT_BUNDLED_FILES: JSON.stringify(files) },
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
    sourcemap: "inline",
    sourcesContent: false,
    sourceRoot: `${pathToFileURL(process.cwd()).href}/`,
  });
}

/** A module of SQL functions with all that it imports, as one CommonJS file for `spark.flint.functions`. */
export function bundleFunctions(file: string): string {
  return bundleModule(file).code;
}

/** Bundles a job and runs it with spark-submit. Takes Spark's options, the job, then its arguments; gives the status. */
export async function submit(commandLine: readonly string[]): Promise<number> {
  const { options, job, args } = splitCommandLine(commandLine);
  if (job === undefined)
    throw invalid("submit needs a job. Write: sparkflint submit [Spark's options] job.ts [arguments].");
  const valueOf = (flag: string, key: string): string | undefined =>
    options.findLast(([name]) => name === flag)?.[1] ??
    options
      .findLast(([name, value]) => /^(--conf|-c)$/.test(name) && value?.startsWith(`${key}=`))?.[1]
      ?.slice(key.length + 1);
  const listWith = (flag: string, key: string, paths: readonly string[]): string[] => {
    const urls = paths.map((path) => pathToFileURL(path).href);
    return urls.length === 0 ? [] : [flag, [valueOf(flag, key), ...urls].filter(Boolean).join()];
  };

  const scratch = mkdtempSync(join(resolve(tmpdir()), "sparkflint-"));
  try {
    const bundled = join(scratch, `${parse(job).name.replace(/[^\w.-]/g, "_")}.job.mjs`);
    writeFileSync(bundled, bundleJob(job));
    const isRemote = valueOf("--deploy-mode", "spark.submit.deployMode") === "cluster";
    const ships = isRemote && !valueOf("", "spark.flint.node") && valueOf("", "spark.flint.node.ship") !== "never";
    if (ships)
      console.error(`sparkflint: sending Node ${process.version} along, in case the driver's machine has none.`);
    const { java, spark } = await findJavaAndSpark(undefined);
    const properties = valueOf("--properties-file", "");
    const master = valueOf("--master", "spark.master") ?? defaultMaster(spark.home, properties);
    const javaOptions =
      valueOf("--driver-java-options", JAVA_OPTIONS) ?? defaultSetting(JAVA_OPTIONS, spark.home, properties);
    const jars = [...(spark.addedJars ?? []), ...(ships ? [await nodeJar()] : [])];
    return await runSparkSubmit(scratch, { java, spark, isRemote, master }, [
      ...["--name", valueOf("--name", "spark.app.name") ?? basename(job)],
      // Without it spark-submit would leave at once, and take the bundle along.
      ...(isRemote ? ["--conf", "spark.standalone.submit.waitAppCompletion=true"] : []),
      ...options.flat().filter((word) => word !== undefined),
      ...(isRemote && spark.line === "3.5" ? ["--driver-java-options", withOpenModules(javaOptions)] : []),
      ...listWith("--files", "spark.files", [bundled]),
      ...listWith("--jars", "spark.jars", jars),
      ...["--class", "sparkflint.Submit", pathToFileURL(bridgeJar(spark.line)).href, basename(bundled), ...args],
    ]);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** A standalone cluster of Spark 3.5 starts a driver without the options that Spark needs on Java 17. */
function withOpenModules(javaOptions = ""): string {
  return [...packageText("spark-conf/java.options").match(/^--add-opens\S+/gm)!, javaOptions].join(" ").trim();
}

/** After the job's name, a `--help` is the job's. */
export function asksForHelp(commandLine: readonly string[]): boolean {
  return splitCommandLine(commandLine).options.some(([name]) => HELP.includes(name));
}

function splitCommandLine(words: readonly string[]): { options: [string, string?][]; job?: string; args: string[] } {
  const [options, rest] = [[] as [string, string?][], [...words]];
  while (rest[0]?.startsWith("-")) {
    const [name, attached] = rest.shift()!.split(/=(.*)/s) as [string, string?];
    if (name === "--class") throw invalid("submit sets --class itself. Leave it out.");
    options.push(SWITCHES.includes(name) ? [name] : [name, attached ?? rest.shift()]);
  }
  const [job, ...args] = rest;
  return { options, job, args };
}

interface Submission {
  readonly java: Java;
  readonly spark: SparkInstallation;
  /** Whether the driver runs on the cluster. */
  readonly isRemote: boolean;
  readonly master: string | undefined;
}

async function runSparkSubmit(
  scratch: string,
  { java, spark, isRemote, master }: Submission,
  args: readonly string[],
): Promise<number> {
  const script = spark.home && join(spark.home, "bin", "spark-submit");
  // Maven's Spark has no scripts, and on Windows they would need a shell; this is the class that they run.
  const useScript = script && existsSync(script) && process.platform !== "win32";
  writeFileSync(join(scratch, "java.options"), argumentFileText(["-cp", spark.jars.join(delimiter)]));
  const direct = [`@${packageFile("spark-conf/java.options")}`, `@${join(scratch, "java.options")}`];
  const child = spawn(
    useScript ? script : java.command,
    useScript ? args : [...direct, "org.apache.spark.deploy.SparkSubmit", ...args],
    {
      stdio: ["inherit", "inherit", isRemote ? "pipe" : "inherit"],
      env: {
        // Whoever names an address wants to be reached there.
        ...(isLocalMaster(master ?? "") && !process.env.SPARK_LOCAL_IP && ON_LOOPBACK),
        ...process.env,
        SPARK_REMOTE: undefined,
        SPARK_HOME: spark.home,
        SPARKFLINT_PACKAGE: isRemote ? undefined : packageFile("package.json"),
        PATH: [dirname(process.execPath), process.env.PATH].filter(Boolean).join(delimiter),
      },
    },
  );

  // For a standalone cluster, spark-submit says that the driver failed, and then ends with status 0.
  let driverFailed = false;
  if (child.stderr) {
    createInterface({ input: child.stderr }).on("line", (line) => {
      driverFailed ||= /State of (driver )?driver-\S+ is (FAILED|ERROR|KILLED)/.test(line);
      console.error(line);
    });
  }
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  process.on("SIGINT", forward).on("SIGTERM", forward);
  try {
    const [status, signal] = (await once(child, "close")) as [number | null, NodeJS.Signals];
    return (status ?? 128 + constants.signals[signal]) || Number(driverFailed);
  } finally {
    process.off("SIGINT", forward).off("SIGTERM", forward);
  }
}
