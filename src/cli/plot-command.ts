import type { Command } from "commander";
import type { PlotOptions, Series } from "../client/index.js";
import { type CommandSession, openSession } from "./engine.js";
import { list, number } from "./flag-values.js";
import { type InputFlags, withInputFlags, withOutputFlags } from "./flags.js";
import { readSeries } from "./input.js";
import { example, UsageError } from "./messages.js";
import { optionsFromFlags, declaredParameters, withOptionFlags } from "./option-flags.js";
import { checkOutput } from "./output.js";
import { ProgressBar } from "./progress.js";
import type { SeriesFlags } from "./series-command.js";

const PARAMETERS = declaredParameters("plot");

export const PICTURE = /\.(svg|html?)$/i;

/** The value of a flag that takes numbers with commas between them, and may be repeated. */
export function numbers(text: string, earlier: number[] = []): number[] {
  return [...earlier, ...list(text).map((item) => number(item))];
}

export function addPlotCommand(program: Command): void {
  const command = program
    .command("plot <file>")
    .description("Draw --columns as lines, or as candles, in SVG or HTML")
    .option("--rules <numbers>", "Values at which to draw a line, such as 20,30.", numbers)
    .option("--shade <file>", "A file of intervals to shade, with the columns time and end.")
    .option("--forecast <file>", "What the command forecast or backtest made of this file, to draw after it.");
  const changes = { timeZone: { doc: "The zone of times that name none, and of the time axis." } };
  withInputFlags(withOutputFlags(withOptionFlags(command, PARAMETERS, changes), ".svg or .html"))
    .addHelpText("after", example("plot trades.csv --columns price --key symbol --output prices.html"))
    .action(plot);
}

async function plot(file: string, flags: SeriesFlags<{ shade?: string; forecast?: string }>): Promise<void> {
  if (flags.output === undefined && process.stdout.isTTY)
    throw new UsageError("A terminal cannot show a picture. Add --output plot.html.");
  await producePicture(flags, async (session) => {
    // The flags that describe or narrow the main file say nothing of these.
    const { timeZone, escapeFormulas } = flags;
    const other = (path: string | undefined, options?: Partial<InputFlags>): Promise<Series> | undefined =>
      path === undefined ? undefined : readSeries(session, path, { timeZone, escapeFormulas, ...options });
    const [shade, forecast] = [await other(flags.shade), await other(flags.forecast, { timeColumn: "time" })];
    // A forecast brings its key, between its time and its model. --columns must not drop it, and its case may differ.
    const names = (await forecast?.schema())?.map(({ name }) => name) ?? [];
    const mentioned = [...(flags.columns ?? []), ...names.slice(1, names.indexOf("model"))];
    const series = await readSeries(session, file, { ...flags, columns: undefined }, mentioned);
    return [series, { ...optionsFromFlags<PlotOptions>(PARAMETERS, flags), shade, forecast }];
  });
}

/** Draws to `--output`, or else to stdout. */
export async function producePicture(
  flags: SeriesFlags<unknown>,
  make: (session: CommandSession) => Promise<[Series, PlotOptions]>,
): Promise<void> {
  checkOutput(flags, PICTURE);
  await using session = await openSession(flags);
  using progress = new ProgressBar();
  const [series, options] = await make(session);
  const { output: path, overwrite } = flags;
  const picture = await series.plot({
    ...options,
    path,
    mode: overwrite ? "overwrite" : "error",
    onProgress: progress.onProgress,
  });
  if (path === undefined) console.log(picture);
}
