import type { Command } from "commander";
import type { PlotOptions } from "../client/index.js";
import { withInputFlags, withOutputFlags } from "./flags.js";
import { openSession, readSeries } from "./input.js";
import { example, UsageError } from "./messages.js";
import { optionsFromFlags, declaredParameters, withOptionFlags } from "./option-flags.js";
import { checkOutput } from "./output.js";
import { ProgressBar } from "./progress.js";
import type { SeriesFlags } from "./series-command.js";

const PARAMETERS = declaredParameters("plot");

export function addPlotCommand(program: Command): void {
  const command = program.command("plot <file>").description("Draw --columns as lines, or as candles, in SVG or HTML");
  withInputFlags(withOutputFlags(withOptionFlags(command, PARAMETERS), ".svg or .html"))
    .addHelpText("after", example("plot trades.csv --columns price --key symbol --output prices.html"))
    .action(plot);
}

async function plot(file: string, flags: SeriesFlags<unknown>): Promise<void> {
  checkOutput(flags, /\.(svg|html?)$/i);
  const path = flags.output;
  if (path === undefined && process.stdout.isTTY)
    throw new UsageError("A terminal cannot show a picture. Add --output plot.html.");
  await using session = await openSession(flags);
  using progress = new ProgressBar();
  const series = await readSeries(session, file, flags);
  const picture = await series.plot({
    ...optionsFromFlags<PlotOptions>(PARAMETERS, flags),
    path,
    mode: flags.overwrite ? "overwrite" : "error",
    onProgress: progress.onProgress,
  });
  if (path === undefined) console.log(picture);
}
