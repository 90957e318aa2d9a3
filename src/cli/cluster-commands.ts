import { statSync } from "node:fs";
import { type Command, Option } from "commander";
import { bridgeJar, bundleFunctions, bundleJob, diagnose, serve, type SparkLine, submit } from "../client/index.js";
/* eslint-disable no-restricted-imports -- No part of the public API. */
import { asksForHelp } from "../client/launch/submit.js";
import { requireBridge } from "../client/package-files.js";
import { SPARK_LINES } from "../client/spark-lines.js";
import { writeLocalFile } from "../client/output/local-file.js";
/* eslint-enable no-restricted-imports */
import { example, UsageError } from "./messages.js";

import { setTimeout as sleep } from "node:timers/promises";
import { pairs } from "./flag-values.js";
import type { SessionFlags } from "./flags.js";

const HEARTBEAT_MILLIS = 5000;

/** The commands that start Spark, check it, and bring code to it. */
export function addClusterCommands(program: Command): void {
  program
    .command("submit")
    .description("Bundle a TypeScript job and run it with spark-submit")
    .usage("[Spark's options] job.ts [arguments]")
    .argument("<words...>", "spark-submit's options, the job, then its arguments")
    .allowUnknownOption()
    .passThroughOptions()
    .helpOption(false)
    .addHelpText("after", example("submit --master yarn --deploy-mode cluster job.ts 2024-01-02"))
    .action(async (words: string[], _, command: Command) => {
      if (asksForHelp(words)) command.help();
      process.exitCode = await submit(words);
    });

  program
    .command("bundle")
    .description("Put a module and its npm imports into one file, for spark.flint.functions or spark-submit")
    .argument("<module>", "a TypeScript or JavaScript file")
    .option("-o, --output <file>", "Where to write it. By default stdout. An .mjs file is a job.")
    .option("--job", "The module is a job for sparkflint.Submit, not a list of SQL functions.")
    .addHelpText("after", example("bundle functions.ts --output functions.cjs"))
    .action(async (module: string, { output, job }: { output?: string; job?: boolean }) => {
      const code = job || output?.endsWith(".mjs") ? bundleJob(module) : bundleFunctions(module);
      if (output === undefined) return void process.stdout.write(code);
      // esbuild heads the code of each file with a comment that names it.
      const sources = [module, ...Array.from(code.matchAll(/^\/\/ (.+)$/gm), ([, path]) => path!)];
      if (sources.some((source) => isSameFile(source, output)))
        throw new UsageError(`${output} is a source of the bundle. Name another file in --output.`);
      await writeLocalFile(output, code, { overwrite: true });
    });

  program
    .command("serve")
    .description("Keep a driver warm, so that your commands and scripts answer at once, until Ctrl-C")
    .option("--master <url>", "By default this machine.")
    .option("--conf <key=value>", "A Spark setting. May be repeated.", pairs)
    .addHelpText("after", example("serve --conf spark.driver.memory=8g &"))
    .action(async (flags: SessionFlags) => {
      const stop = new AbortController();
      await using served = await serve(flags);
      for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => stop.abort());
      const ticks = served.session.clock({ frequency: "1s", begin: "2024-01-01", end: "2024-01-01 00:01" });
      await ticks.asofJoin(ticks).count();
      console.error("sparkflint: serving. Your commands and connect() now use this driver; Ctrl-C ends it.");
      // A driver that has died fails this query.
      while (await sleep(HEARTBEAT_MILLIS, true, { signal: stop.signal }).catch(() => false))
        await served.session.sql("SELECT 1").schema();
    });

  program
    .command("doctor")
    .description("Check Java, Spark, the bridge and Node on the executors, and say what to do")
    .option("--remote <url>", "A running Spark Connect server.")
    .option("--master <url>", "A cluster to start a driver for.")
    .addHelpText("after", example("doctor --master spark://master:7077"))
    .action(async (flags: SessionFlags) => {
      for await (const { subject, isFine, detail } of diagnose(flags)) {
        console.log(`${isFine ? "ok     " : "PROBLEM"} ${subject}: ${detail}`);
        if (!isFine) process.exitCode = 1;
      }
    });

  program
    .command("jar")
    .description("Print the path of the jar that gives Spark the SQL functions")
    .addOption(new Option("--spark <version>", "The Spark that it is for").choices(SPARK_LINES).default("4"))
    .addHelpText(
      "after",
      "\nExample:\n  pyspark --jars $(sparkflint jar) --conf spark.sql.extensions=sparkflint.FlintExtensions",
    )
    .action(({ spark }: { spark: SparkLine }) => {
      requireBridge();
      console.log(bridgeJar(spark));
    });
}

function isSameFile(path: string, other: string): boolean {
  try {
    const [one, two] = [statSync(path, { bigint: true }), statSync(other, { bigint: true })];
    return one.dev === two.dev && one.ino === two.ino;
  } catch {
    return false;
  }
}
