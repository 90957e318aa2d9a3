// The commands that choose among rows, or relate them to one another.
import { type Command, Option } from "commander";
import { parseSummarizers, type Series } from "../client/index.js";
import { number } from "./flag-values.js";
import { readSeries } from "./input.js";
import { declaredParameters, optionsFromFlags, withOptionFlags } from "./option-flags.js";
import { asSeriesCommand, produce, type SeriesFlags } from "./series-command.js";
import { possibleColumns } from "./summary-commands.js";

/** The values of the operator's own flags. Each command has those that its operator declares. */
interface Given {
  readonly n: number;
  readonly by: string;
  readonly column: string;
  readonly columns: string[];
  readonly names: string[];
  readonly volume: string;
  readonly size: number;
  readonly at: string;
}

interface RowCommand {
  readonly operator: string;
  readonly description: string;
  /** The example's flags. */
  readonly shown: string;
  apply(series: Series, given: Given, summarizers: ReturnType<typeof parseSummarizers>): Series;
}

const COMMANDS: Readonly<Record<string, RowCommand>> = {
  head: {
    operator: "limit",
    description: "Give the first rows in time order",
    shown: "-n 5",
    apply: (series, { n }) => series.limit(n),
  },
  tail: {
    operator: "tail",
    description: "Give the last rows in time order",
    shown: "-n 5",
    apply: (series, { n }) => series.tail(n),
  },
  top: {
    operator: "top",
    description: "Give the rows with the greatest values",
    shown: "-n 5 --column size",
    apply: (series, { n, column, ...options }) => series.top(n, column, options as object),
  },
  "drop-duplicates": {
    operator: "dropDuplicates",
    description: "Keep one row for each time and key",
    shown: "--key symbol --keep last",
    apply: (series, options) => series.dropDuplicates(options as object),
  },
  diff: {
    operator: "diff",
    description: "Add the change since an earlier row",
    shown: "--columns price --key symbol",
    apply: (series, { columns, ...options }) => series.diff(columns, options),
  },
  rank: {
    operator: "rank",
    description: "Add each value's rank among the rows of its time",
    shown: "--column price --descending",
    apply: (series, { column, ...options }) => series.rank(column, options as object),
  },
  pivot: {
    operator: "pivot",
    description: "Give a column to each of some values of another",
    shown: "--by symbol --column price --names A,B",
    apply: (series, { by, column, ...options }) => series.pivot(by, column, options),
  },
  sessions: {
    operator: "summarizeSessions",
    description: "Summarize each run of rows between pauses or changes",
    shown: '--gap 30min --summarize "count()" --key symbol',
    apply: (series, options, summarizers) => series.summarizeSessions(summarizers, options as object),
  },
  "volume-bars": {
    operator: "summarizeVolumeBars",
    description: "Summarize the rows of each bar of volume",
    shown: '--volume size --size 10000 --summarize "ohlc(price)" --key symbol',
    apply: (series, options, summarizers) => series.summarizeVolumeBars(summarizers, options),
  },
  "time-in-state": {
    operator: "timeInState",
    description: "Add the seconds for which a value has held",
    shown: "--column price --key symbol",
    apply: (series, { column, ...options }) => series.timeInState(column, options as object),
  },
  "as-known-at": {
    operator: "asKnownAt",
    description: "Keep each row's last revision that was known at a time",
    shown: '--column known --at "2024-01-02 09:30" --key symbol',
    apply: (series, { column, at, ...options }) => series.asKnownAt(column, at, options as object),
  },
};

const CHANGES = { summarizers: { doc: 'The statistics to compute, such as "mean(price), count()".' } };
const USUAL_ROWS = 10;

export function addRowCommands(program: Command): void {
  for (const [name, entry] of Object.entries(COMMANDS)) {
    const command = program.command(`${name} <file>`).description(entry.description);
    const parameters = declaredParameters(entry.operator);
    if (parameters.some(({ name, required }) => name === "n" && required))
      command.addOption(new Option("-n, --n <number>", "How many rows.").argParser(number).default(USUAL_ROWS));
    asSeriesCommand(withOptionFlags(command, parameters, CHANGES), `${name} trades.csv ${entry.shown}`).action(
      (file: string, flags: SeriesFlags<{ summarize?: string }>) => run(entry, file, flags),
    );
  }
}

function run(entry: RowCommand, file: string, flags: SeriesFlags<{ summarize?: string }>): Promise<void> {
  const parameters = declaredParameters(entry.operator);
  const given = optionsFromFlags<Given>(parameters, flags);
  const summarizers = flags.summarize === undefined ? [] : parseSummarizers(flags.summarize);
  const named = optionsFromFlags<Record<string, string | string[]>>(
    parameters.filter(({ type }) => type === "column"),
    flags,
  );
  const mentioned = [...Object.values(named).flat(), ...possibleColumns(flags.summarize ?? "")];
  // Where --columns names the operator's columns, the others are kept.
  const input = "columns" in given ? { ...flags, columns: undefined } : flags;
  return produce(flags, async (session) =>
    entry.apply(await readSeries(session, file, input, mentioned), given, summarizers),
  );
}
