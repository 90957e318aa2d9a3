// The groups of flags that several commands share.
import { type Command, Option } from "commander";
import type { CsvOptions } from "../client/index.js";
import { withEngineFlags } from "./engine.js";
import { pairs } from "./flag-values.js";
import { type LookupFlags, withLookupFlags } from "./lookup-flag.js";
import { declaredParameters, withOptionFlag, withOptionFlags } from "./option-flags.js";
import { withFormatFlag } from "./output.js";

export interface SessionFlags {
  remote?: string;
  master?: string;
  conf?: Record<string, string>;
}

export function withSessionFlags(command: Command): Command {
  return withEngineFlags(command)
    .addOption(
      new Option("--remote <url>", "A running Spark Connect server, such as sc://host:15002.").conflicts("master"),
    )
    .option("--master <url>", "Starts a driver for this master. By default this machine.")
    .option("--conf <key=value>", "A Spark setting. May be repeated.", pairs);
}

export interface OutputFlags {
  output?: string;
  overwrite?: boolean;
  nanos?: "long" | "timestamp";
  escapeFormulas: boolean;
}

export function withOutputFlags(command: Command, formats = ".csv, .tsv, .jsonl, .arrow or .parquet"): Command {
  command
    .option("-o, --output <file>", `Writes to a ${formats} file, in place of stdout.`)
    .option("--overwrite", "Replaces that file if it exists.");
  return formats.includes(".parquet") ? withOptionFlag(withFormatFlag(command), "writeParquet", "nanos") : command;
}

/** For a command that reads no delimited text, but may write it. */
export function withEscapeFlag(command: Command): Command {
  return withOptionFlag(command, "writeCsv", "escapeFormulas");
}

export interface InputFlags extends SessionFlags, LookupFlags, CsvOptions {
  readonly key?: string[];
  readonly columns?: string[];
  readonly where?: string;
  readonly monthFirst?: boolean;
  readonly escapeFormulas: boolean;
}

export function withInputFlags(command: Command): Command {
  withLookupFlags(withReadingFlags(withOptionFlag(command, "summarize", "key")));
  return withSessionFlags(command.option("--where <condition>", "Keeps the rows for which this SQL is true."));
}

/** Delimited text has the most options. They include those of the other formats, but for --merge-schema. */
export function withReadingFlags(command: Command, leftOut: readonly string[] = []): Command {
  const parameters = declaredParameters("readCsv").filter(({ name }) => !leftOut.includes(name));
  withOptionFlags(command, parameters, {
    columns: { doc: "Keeps only these columns, beside the time and the key." },
    dayFirst: { doc: "01/02/2024 is 1 February.", conflicts: ["monthFirst"] },
  }).option("--month-first", "01/02/2024 is January 2.");
  return withOptionFlag(command, "readParquet", "mergeSchema");
}

/** With --month-first as the value of `dayFirst`. */
export function withDayOrder<Flags extends Partial<InputFlags>>({ monthFirst, ...flags }: Flags): Flags {
  return (monthFirst ? { ...flags, dayFirst: false } : flags) as Flags;
}
