// regrid and integrate.
import type { Command } from "commander";
import type { IntegrateOptions, RegridOptions } from "../client/index.js";
import { valueColumns } from "./fill-command.js";
import { readSeries } from "./input.js";
import { declaredParameters, optionsFromFlags, withOptionFlags } from "./option-flags.js";
import { asSeriesCommand, produce, type SeriesFlags } from "./series-command.js";
import { BUCKET_ZONE } from "./summary-commands.js";

export function addGridCommands(program: Command): void {
  const regridding = program.command("regrid <file>").description("Put values on a regular grid of times");
  withOptionFlags(regridding, declaredParameters("regrid"), {
    columns: { required: false, doc: "The columns to put on the grid. By default all that can take the method." },
    timeZone: BUCKET_ZONE,
  });
  asSeriesCommand(regridding, "regrid sensors.csv --frequency 10s --method linear --key device").action(regrid);

  const integrating = program.command("integrate <file>").description("Give the area under a column in each bucket");
  withOptionFlags(integrating, declaredParameters("integrate"), { timeZone: BUCKET_ZONE });
  asSeriesCommand(integrating, "integrate meters.csv --frequency 1h --column watts --key meter").action(integrate);
}

function regrid(file: string, flags: SeriesFlags<{ frequency: string }>): Promise<void> {
  const options = optionsFromFlags<RegridOptions>(declaredParameters("regrid"), flags);
  return produce(flags, async (session) => {
    const series = await readSeries(session, file, { ...flags, columns: undefined }, flags.columns);
    const { all, numbers } = await valueColumns(series);
    const fitting = (options.method === "linear" ? numbers : all).filter((name) => !flags.key?.includes(name));
    return series.regrid(flags.frequency, flags.columns ?? fitting, options);
  });
}

function integrate(file: string, flags: SeriesFlags<{ frequency: string; column: string }>): Promise<void> {
  const options = optionsFromFlags<IntegrateOptions>(declaredParameters("integrate"), flags);
  return produce(flags, async (session) =>
    (await readSeries(session, file, flags, [flags.column])).integrate(flags.frequency, flags.column, options),
  );
}
