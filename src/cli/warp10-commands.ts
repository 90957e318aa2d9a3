import { type Command, Option } from "commander";
import type { ReadWarp10Options, Warp10Server, WriteWarp10Options } from "../client/index.js";
import {
  type InputFlags,
  list,
  number,
  type OutputFlags,
  pairs,
  type SessionFlags,
  withInputFlags,
  withOutputFlags,
  withSessionFlags,
} from "./flags.js";
import { openSession, readSeries } from "./input.js";
import { example } from "./messages.js";
import { ProgressBar } from "./progress.js";
import { produce } from "./series-commands.js";

/** There is no flag for the token itself, which every user of the machine could read. */
function withServerFlags(command: Command, variable: string): Command {
  return command
    .requiredOption("--url <url>", "the Warp 10 server")
    .option("--token-env <name>", "the environment variable that holds the token", variable)
    .addOption(new Option("--server-unit <unit>", "by default the server is asked").choices(["ms", "us", "ns"]))
    .option("--timeout <duration>", "how long the server may be silent; by default 2min")
    .option("--location", "with latitude, longitude and elevation");
}

function serverOf({ url, tokenEnv, serverUnit, timeout }: Warp10Server): Warp10Server {
  return { url, tokenEnv, serverUnit, timeout };
}

export function addWarp10Commands(program: Command): void {
  const read = program.command("read-warp10 <selector>").description("Fetch points from Warp 10");
  withSessionFlags(withOutputFlags(withServerFlags(read, "WARP10_READ_TOKEN")))
    .option("--begin <time>", "keep times from this one on")
    .option("--end <time>", "keep times before this one")
    .option("--time-zone <zone>", "of --begin and --end; by default UTC")
    .option("-k, --key <labels>", "labels that also become columns", list)
    .option("--value-type <type>", "double, long, boolean, string, binary or mixed; by default from a sample")
    .option("--slices <count>", "slices of time to fetch apart; by default two for each core", number)
    .addOption(
      new Option("--invalid-times <action>", "for a time outside the years 1677 to 2262").choices(["error", "drop"]),
    )
    .option("--no-escape-formulas", "add no apostrophe before text such as =1+1")
    .addHelpText(
      "after",
      example("read-warp10 'price{sym~A|B}' --url http://localhost:8080 --key sym --output prices.parquet"),
    )
    .action((selector: string, flags: SessionFlags & OutputFlags & ReadWarp10Options) => {
      const { begin, end, timeZone, key, location, valueType, slices, invalidTimes } = flags;
      const options = { begin, end, timeZone, key, location, valueType, slices, invalidTimes };
      return produce(flags, (spark) => spark.readWarp10({ ...serverOf(flags), selector, ...options }));
    });

  const write = program
    .command("write-warp10 <file>")
    .description("Write a file's rows to Warp 10, with --key as their labels");
  withInputFlags(
    withServerFlags(write, "WARP10_WRITE_TOKEN")
      .option("--class <name>", "the class of every point")
      .option("--class-column <name>", "or the column that holds it; by default class")
      .option("--labels <name=value>", "a label of every point; may be repeated", pairs)
      .option("--value-column <name>", "by default value")
      .addOption(
        new Option("--keep <which>", "of a series' rows at one time of the server's").choices(["first", "last"]),
      )
      .option("--max-points-per-second <count>", "by default no limit", number),
  )
    .addHelpText(
      "after",
      example("write-warp10 trades.csv --url http://localhost:8080 --class price --value-column price --key symbol"),
    )
    .action(async (file: string, flags: InputFlags & WriteWarp10Options) => {
      const { classColumn, labels, key, valueColumn, location, keep, maxPointsPerSecond } = flags;
      await using spark = await openSession(flags);
      using progress = new ProgressBar();
      const options = { class: flags.class, classColumn, labels, key, valueColumn, location, keep, maxPointsPerSecond };
      const { points } = await (
        await readSeries(spark, file, flags)
      ).writeWarp10({ ...serverOf(flags), ...options, onProgress: progress.onProgress });
      progress[Symbol.dispose]();
      console.error(`sparkflint: wrote ${points} points.`);
    });
}
