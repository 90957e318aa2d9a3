// windows, resample and summarize.
import type { Command } from "commander";
import {
  type Dataset,
  type KeyOptions,
  parseSummarizers,
  type Series,
  type Summarizer,
  type Window,
  windows,
} from "../client/index.js";
import { readSeries } from "./input.js";
import { UsageError } from "./messages.js";
import { optionsFromFlags, declaredParameters, withOptionFlags } from "./option-flags.js";
import { asSeriesCommand, produce, type SeriesFlags } from "./series-command.js";

type SummaryFlags<More = unknown> = SeriesFlags<{ summarize: string } & More>;

export const BUCKET_ZONE = {
  doc: "The zone of times that name none, and whose clock and calendar the buckets follow.",
};

const CHANGES = {
  summarizers: { doc: 'The statistics to compute, such as "mean(price), count()".' },
  timeZone: BUCKET_ZONE,
  gaps: { doc: "Adds the empty buckets between each key's first and last, with null results." },
  pastRows: { conflicts: ["past", "future", "futureRows", "closed"] },
  futureRows: { conflicts: ["past", "future", "closed"] },
};

export function addSummaryCommands(program: Command): void {
  const add = (name: string, operator: string, description: string, shown: string): Command => {
    const command = program.command(`${name} <file>`).description(description);
    return asSeriesCommand(
      withOptionFlags(command, declaredParameters(operator), CHANGES),
      `${name} trades.csv ${shown}`,
    );
  };

  add(
    "windows",
    "summarizeWindows",
    "Add to each row a summary of its window",
    '--past 1min --summarize "mean(price)" --key symbol',
  ).action((file: string, flags: SummaryFlags<Window>) => {
    const window = windowFromFlags(flags);
    return summarizeFile(file, flags, "summarizeWindows", (series, summarizers, options) =>
      series.summarizeWindows(window, summarizers, options),
    );
  });

  add(
    "resample",
    "resample",
    "Summarize the rows of each bucket of time",
    '--frequency 5min --summarize "ohlc(price), sum(size)"',
  )
    .option("--all-gaps", "Gives every key every bucket from the whole series' first to its last.")
    .action((file: string, flags: SummaryFlags<{ frequency: string; allGaps?: boolean }>) =>
      summarizeFile(file, flags, "resample", (series, summarizers, options) =>
        series.resample(flags.frequency, summarizers, flags.allGaps ? { ...options, gaps: "all" } : options),
      ),
    );

  add(
    "summarize",
    "summarize",
    "Summarize all the rows, or those of each key",
    '--summarize "vwap(price, size)" --key symbol',
  ).action((file: string, flags: SummaryFlags) =>
    summarizeFile(file, flags, "summarize", (series, summarizers, options) => series.summarize(summarizers, options)),
  );
}

function summarizeFile(
  file: string,
  flags: SummaryFlags,
  operator: string,
  summarize: (series: Series, summarizers: Summarizer[], options: KeyOptions) => Dataset,
): Promise<void> {
  const summarizers = parseSummarizers(flags.summarize);
  const options = optionsFromFlags<KeyOptions>(declaredParameters(operator), flags);
  return produce(flags, async (session) =>
    summarize(await readSeries(session, file, flags, possibleColumns(flags.summarize)), summarizers, options),
  );
}

/** What is in backticks, and each word that is not a call. */
export function possibleColumns(summarizers: string): string[] {
  return summarizers.match(/(?<=`)[^`]+(?=`)|[\p{L}_][\p{L}\p{N}_]*\b(?!\s*\()/gu) ?? [];
}

function windowFromFlags({ past, future, pastRows, futureRows, closed }: Window): Window {
  if (pastRows !== undefined) return windows.pastRows(pastRows);
  if (futureRows !== undefined) return windows.futureRows(futureRows);
  if (past === undefined && future === undefined)
    throw new UsageError("windows needs a window. Give --past, --future, both, --past-rows or --future-rows.");
  return windows.around(past ?? "0s", future ?? "0s", { closed });
}
