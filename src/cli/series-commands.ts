import { parse } from "node:path";
import { type Command, Option } from "commander";
import {
  type AsofOptions,
  type Dataset,
  type FillOptions,
  parseSummarizers,
  type Series,
  type Session,
  windows,
} from "../client/index.js";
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
import { inputFile, openSession, readSeries, readTable } from "./input.js";
import { example, UsageError } from "./messages.js";
import { checkOutput, writeResult } from "./output.js";
import { ProgressBar } from "./progress.js";

type Flags<Own> = InputFlags & OutputFlags & Own;

export async function produce(
  flags: SessionFlags & OutputFlags,
  make: (spark: Session) => Promise<Dataset> | Dataset,
): Promise<void> {
  checkOutput(flags);
  await using spark = await openSession(flags);
  await writeResult(await make(spark), flags);
}

function wordsOf(summarizers: string): string[] {
  return summarizers.match(/(?<=`)[^`]+(?=`)|[\p{L}_][\p{L}\p{N}_]*\b(?!\s*\()/gu) ?? [];
}

export function addSeriesCommands(program: Command): void {
  const command = (usage: string, description: string, shown: string, own: (made: Command) => Command): Command =>
    withInputFlags(withOutputFlags(own(program.command(usage).description(description)))).addHelpText(
      "after",
      example(shown),
    );
  const summarizing = (made: Command): Command =>
    made.requiredOption("-s, --summarize <text>", 'such as "mean(price), count()"');

  command(
    "asof <left> <right>",
    "Add to each left row the nearest right row in time",
    "asof trades.csv quotes.csv --key symbol --tolerance 5s",
    (made) =>
      made
        .option("--tolerance <duration>", "how far apart the times may be; by default any distance")
        .addOption(
          new Option("--direction <direction>", "by default backward").choices(["backward", "forward", "nearest"]),
        )
        .option("--strict", "leave out equal times")
        .option("--skip-nulls", "take each right column's nearest value that is not missing")
        .option("--left-alias <prefix>", "for the left columns")
        .option(
          "--right-alias <prefix>",
          "for the right columns; by default the file's name, for those whose name the left has too",
        )
        .option("--right-time <name>", "add the matched time, in nanoseconds")
        .option("--right-time-column <name>", "where it differs from the left file's")
        .option("--right-time-unit <unit>", "likewise")
        .option(
          "--right-columns <columns>",
          "keep only these of the right; --columns and --where are for the left",
          list,
        ),
  ).action(asof);

  command(
    "windows <file>",
    "Add to each row a summary of its window",
    'windows trades.csv --past 1min --summarize "mean(price)" --key symbol',
    (made) =>
      summarizing(made)
        .option("--past <duration>", "the window reaches back this far")
        .option("--future <duration>", "and ahead this far")
        .addOption(
          new Option("--past-rows <count>", "or it holds this many rows, up to this one")
            .argParser(number)
            .conflicts(["past", "future", "futureRows"]),
        )
        .addOption(
          new Option("--future-rows <count>", "or from this one on").argParser(number).conflicts(["past", "future"]),
        ),
  ).action(
    (
      file: string,
      flags: Flags<{ summarize: string; past?: string; future?: string; pastRows?: number; futureRows?: number }>,
    ) => {
      const [window, summarizers] = [windowOf(flags), parseSummarizers(flags.summarize)];
      return produce(flags, async (spark) =>
        (await readSeries(spark, file, flags, wordsOf(flags.summarize))).summarizeWindows(window, summarizers, {
          key: flags.key,
        }),
      );
    },
  );

  command(
    "resample <file>",
    "Summarize the rows of each bucket of time",
    'resample trades.csv --frequency 5min --summarize "ohlc(price), sum(size)"',
    (made) =>
      summarizing(made)
        .requiredOption("-f, --frequency <duration>", "such as 5min, 1day or 1month")
        .option("--gaps", "add the empty buckets"),
  ).action((file: string, flags: Flags<{ summarize: string; frequency: string; gaps?: boolean }>) => {
    const [summarizers, { key, gaps, timeZone }] = [parseSummarizers(flags.summarize), flags];
    return produce(flags, async (spark) =>
      (await readSeries(spark, file, flags, wordsOf(flags.summarize))).resample(flags.frequency, summarizers, {
        key,
        gaps,
        timeZone,
      }),
    );
  });

  command(
    "summarize <file>",
    "Summarize all the rows, or those of each key",
    'summarize trades.csv --summarize "vwap(price, size)" --key symbol',
    summarizing,
  ).action((file: string, flags: Flags<{ summarize: string }>) => {
    const summarizers = parseSummarizers(flags.summarize);
    return produce(flags, async (spark) =>
      (await readSeries(spark, file, flags, wordsOf(flags.summarize))).summarize(summarizers, { key: flags.key }),
    );
  });

  command(
    "fill <file>",
    "Replace missing values in --columns, or in all that can take the method",
    "fill sensors.csv --columns volts --method linear --max-gap 10min",
    (made) =>
      made
        .addOption(
          new Option("-m, --method <method>")
            .choices(["forward", "backward", "linear", "nearest", "value"])
            .makeOptionMandatory(),
        )
        .option("--value <value>", "for the method value")
        .option("--max-gap <duration>", "how far a value may reach"),
  ).action(fill);

  const plot = program.command("plot <file>").description("Draw --columns as lines, or as candles, in SVG or HTML");
  withInputFlags(withOutputFlags(plot, ".svg or .html"))
    .addOption(
      new Option("--kind <kind>", "by default candles for open, high, low and close").choices(["lines", "candles"]),
    )
    .option("--title <text>")
    .option("--width <pixels>", "by default 960", number)
    .option("--height <pixels>", "by default 480", number)
    .addHelpText("after", example("plot trades.csv --columns price --key symbol --output prices.html"))
    .action(
      async (
        file: string,
        flags: Flags<{ kind?: "lines" | "candles"; title?: string; width?: number; height?: number }>,
      ) => {
        checkOutput(flags, /\.(svg|html?)$/i);
        if (flags.output === undefined && process.stdout.isTTY)
          throw new UsageError("A terminal cannot show a picture. Add --output plot.html.");
        const { columns, key, kind, title, width, height, output: path } = flags;
        await using spark = await openSession(flags);
        using progress = new ProgressBar();
        const options = { columns, key, kind, title, width, height, path, onProgress: progress.onProgress };
        const picture = await (
          await readSeries(spark, file, flags)
        ).plot({ ...options, mode: flags.overwrite ? "overwrite" : "error" });
        if (path === undefined) console.log(picture);
      },
    );

  withSessionFlags(
    withOutputFlags(program.command("sql <text>").description("Run Spark SQL, with the flint_ table functions")),
  )
    .option("-t, --table <name=file>", "make a file a view; may be repeated", pairs)
    .option("--functions <module>", "register a module's SQL functions")
    .option("--no-escape-formulas", "add no apostrophe before text such as =1+1")
    .addHelpText(
      "after",
      example(`sql --table t=trades.csv "SELECT * FROM flint_resample(TABLE(t), '1h', 'mean(price)')"`),
    )
    .action(
      (text: string, flags: SessionFlags & OutputFlags & { table?: Record<string, string>; functions?: string }) =>
        produce(flags, async (spark) => {
          if (flags.functions !== undefined) await spark.registerModule(flags.functions);
          for (const [name, file] of Object.entries(flags.table ?? {}))
            await readTable(spark, await inputFile(file, flags)).createTempView(name);
          return spark.sql(text);
        }),
    );
}

function windowOf({
  past,
  future,
  pastRows,
  futureRows,
}: {
  past?: string;
  future?: string;
  pastRows?: number;
  futureRows?: number;
}): windows.Window {
  if (pastRows !== undefined) return windows.pastRows(pastRows);
  if (futureRows !== undefined) return windows.futureRows(futureRows);
  if (past === undefined && future === undefined)
    throw new UsageError("windows needs a window. Give --past, --future, both, --past-rows or --future-rows.");
  return windows.around(past ?? "0s", future ?? "0s");
}

interface AsofFlags extends AsofOptions {
  tolerance?: string;
  leftAlias?: string;
  rightAlias?: string;
  rightTimeColumn?: string;
  rightTimeUnit?: string;
  rightColumns?: string[];
}

function asof(leftFile: string, rightFile: string, flags: Flags<AsofFlags>): Promise<void> {
  const { key = [], tolerance, direction, strict, skipNulls, leftAlias, rightAlias, rightTime } = flags;
  return produce(flags, async (spark) => {
    const timeOptions = {
      timeColumn: flags.rightTimeColumn ?? flags.timeColumn,
      timeUnit: flags.rightTimeUnit ?? flags.timeUnit,
    };
    // A match may lie outside --begin and --end.
    const ofRight = {
      ...flags,
      ...timeOptions,
      columns: flags.rightColumns,
      where: undefined,
      begin: undefined,
      end: undefined,
    };
    const left = await readSeries(spark, leftFile, flags);
    let right = await readSeries(spark, rightFile, ofRight);
    if (leftAlias === undefined && rightAlias === undefined)
      right = await withNamesApart(left, right, key, parse(rightFile).name.replace(/\..*/, ""));
    return left.asofJoin(right, { key, tolerance, direction, strict, skipNulls, leftAlias, rightAlias, rightTime });
  });
}

async function withNamesApart(left: Series, right: Series, key: readonly string[], prefix: string): Promise<Series> {
  const [own, others] = await Promise.all([left.schema(), right.schema()]);
  const shared = others
    .slice(1)
    .map(({ name }) => name)
    .filter((name) => !key.includes(name) && own.some((column) => column.name === name));
  if (shared.length === 0) return right;
  console.error(
    `sparkflint: both files have ${shared.map((name) => JSON.stringify(name)).join(", ")}. The right file's get the prefix ${prefix}_; to match rows by one, name it in --key.`,
  );
  return right.renameColumns(Object.fromEntries(shared.map((name) => [name, `${prefix}_${name}`])));
}

function fill(file: string, flags: Flags<Pick<FillOptions, "method" | "maxGap"> & { value?: string }>): Promise<void> {
  const { method, maxGap, key = [], value } = flags;
  return produce(flags, async (spark) => {
    let series = await readSeries(spark, file, { ...flags, columns: undefined }, flags.columns);
    const schema = (await series.schema()).slice(1);
    const isNumber = (name: string): boolean =>
      /^(byte|short|int|long|float|double|decimal)/.test(schema.find((own) => own.name === name)?.type ?? "");
    const needsNumbers = method === "linear" || (method === "value" && !Number.isNaN(Number(value)));
    const columns =
      flags.columns ??
      schema.map(({ name }) => name).filter((name) => !key.includes(name) && (!needsNumbers || isNumber(name)));
    if (method !== "value" || value === undefined) return series.fill(columns, { method, maxGap, key, value });
    for (const name of columns)
      series = series.fill(name, { method, maxGap, value: isNumber(name) && needsNumbers ? Number(value) : value });
    return series;
  });
}
