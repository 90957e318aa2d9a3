import { writeFileSync } from "node:fs";
import type { Command } from "commander";
import { BRIDGE_JAR, bundleFunctions, bundleJob, submit } from "../client/index.js";
import { example } from "./help.js";

/** The commands that bring code to a cluster. */
export function addClusterCommands(program: Command): void {
  program
    .command("submit")
    .description("Bundle a TypeScript job and run it with spark-submit")
    .usage("[Spark's options] job.ts [arguments]")
    .argument("<words...>", "spark-submit's options, the job, then its arguments")
    .allowUnknownOption()
    .passThroughOptions()
    .addHelpText("after", example("submit --master yarn --deploy-mode cluster job.ts 2024-01-02"))
    .action(async (words: string[]) => {
      process.exitCode = await submit(words);
    });

  program
    .command("bundle")
    .description("Put a module and its npm imports into one file, for spark.flint.functions or spark-submit")
    .argument("<module>", "a TypeScript or JavaScript file")
    .option("-o, --output <file>", "where to write it; by default stdout. An .mjs file is a job")
    .option("--job", "the module is a job for sparkflint.Submit, not a list of SQL functions")
    .addHelpText("after", example("bundle functions.ts --output functions.cjs"))
    .action((module: string, { output, job }: { output?: string; job?: boolean }) => {
      const code = job || output?.endsWith(".mjs") ? bundleJob(module) : bundleFunctions(module);
      if (output === undefined) process.stdout.write(code);
      else writeFileSync(output, code);
    });

  program
    .command("jar")
    .description("Print the path of the jar that gives Spark the SQL functions")
    .addHelpText(
      "after",
      "\nExample:\n  pyspark --jars $(sparkflint jar) --conf spark.sql.extensions=sparkflint.FlintExtensions",
    )
    .action(() => console.log(BRIDGE_JAR));
}
