import { type Command, InvalidArgumentError, Option } from "commander";

export function list(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(",")
      .map((name) => name.trim())
      .filter(Boolean),
  ];
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function pairs(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Write it as name=value.");
  return { ...earlier, [name]: value! };
}

export function number(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

export interface SessionFlags {
  remote?: string;
  master?: string;
  conf?: Record<string, string>;
}

export function withSessionFlags(command: Command): Command {
  return command
    .addOption(new Option("--remote <url>", "a running Spark Connect server, sc://host:15002").conflicts("master"))
    .option("--master <url>", "start a driver for this master; by default this machine")
    .option("--conf <key=value>", "a Spark setting; may be repeated", pairs);
}

export interface OutputFlags {
  output?: string;
  overwrite?: boolean;
  nanos?: "long" | "timestamp";
  escapeFormulas: boolean;
}

export function withOutputFlags(command: Command, formats = ".csv, .tsv, .jsonl or .parquet"): Command {
  command
    .option("-o, --output <file>", `write to a ${formats} file, in place of stdout`)
    .option("--overwrite", "replace that file if it exists");
  const nanos = new Option("--nanos <type>", "how Parquet holds nanoseconds: long for any Spark, timestamp for pandas");
  return formats.includes(".parquet") ? command.addOption(nanos.choices(["long", "timestamp"])) : command;
}

export interface InputFlags extends SessionFlags {
  key?: string[];
  timeColumn?: string;
  timeUnit?: string;
  timeZone?: string;
  dateFormat?: string;
  dayFirst?: boolean;
  monthFirst?: boolean;
  begin?: string;
  end?: string;
  columns?: string[];
  sequence?: string;
  where?: string;
  invalidTimes?: "error" | "drop";
  invalidCells?: "error" | "null" | "drop";
  delimiter?: string;
  decimal?: "." | ",";
  encoding?: string;
  header: boolean;
  skipLines?: number;
  nullValue?: string[];
  types?: Record<string, string>;
  multiLine?: boolean;
  trim: boolean;
  escapeFormulas: boolean;
}

export function withInputFlags(command: Command): Command {
  return withSessionFlags(
    command
      .option("-k, --key <columns>", "the columns that tell one series from another", list)
      .option("--time-column <name>", "by default time, or the one column that is plainly a time")
      .option("--time-unit <unit>", "for times that are numbers: ns, us, ms, s, min, h or d")
      .option("--time-zone <zone>", "of times that name none, such as Europe/Berlin; by default UTC")
      .option("--date-format <pattern>", "such as dd.MM.yyyy HH:mm")
      .addOption(new Option("--day-first", "01/02/2024 is 1 February").conflicts("monthFirst"))
      .option("--month-first", "01/02/2024 is January 2")
      .option("--begin <time>", "keep times from this one on")
      .option("--end <time>", "keep times before this one")
      .option("--columns <columns>", "keep only these, beside time and the key", list)
      .option("--sequence <column>", "orders equal times; by default their order in the file")
      .option("--where <condition>", "keep the rows for which this SQL is true")
      .addOption(
        new Option("--invalid-times <action>", "for a time that is missing or unreadable").choices(["error", "drop"]),
      )
      .addOption(
        new Option("--invalid-cells <action>", "for a cell that does not parse").choices(["error", "null", "drop"]),
      )
      .option("--delimiter <character>", "by default detected, as are the next four")
      .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
      .option("--encoding <name>", "such as windows-1252")
      .option("--skip-lines <count>", "lines above the header", number)
      .option("--types <name=type>", "a column's type, such as id=string; may be repeated", pairs)
      .option("--no-header", "the first line holds data; the columns are _c0, _c1 and so on")
      .option(
        "--null-value <text>",
        "means a missing value, in place of NA, null and their like; may be repeated",
        repeated,
      )
      .option("--multi-line", "a large file has line breaks in quotes")
      .option("--no-trim", "keep the spaces around text that is not in quotes")
      .option("--no-escape-formulas", "neither add nor remove the apostrophe before text such as =1+1"),
  );
}
