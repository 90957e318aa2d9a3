// forecast, backtest and decompose.
import type { Command } from "commander";
import {
  type BacktestOptions,
  type DecomposeOptions,
  type Model,
  parseModels,
  type PlotOptions,
  type Series,
  summarizers,
} from "../client/index.js";
import type { CommandSession } from "./engine.js";
import { list } from "./flag-values.js";
import { readSeries } from "./input.js";
import { UsageError } from "./messages.js";
import { declaredParameters, optionsFromFlags, withOptionFlags } from "./option-flags.js";
import { numbers, PICTURE, producePicture } from "./plot-command.js";
import { asSeriesCommand, produce, type SeriesFlags } from "./series-command.js";

type ModelFlags = SeriesFlags<{ column: string; models?: string[]; fallback?: string; accuracy?: boolean }>;

/** The most accurate in docs/forecasting.md. */
const DEFAULT_MODEL = "average([theta(), auto_ets(), auto_arima()])";

const CHANGES = {
  models: { required: false, doc: `The models, such as "theta(), auto_ets()". By default ${DEFAULT_MODEL}.` },
  timeZone: { doc: "The zone of times that name none, and whose clock steps of a day or longer follow." },
};

export function addModelCommands(program: Command): void {
  const add = (name: string, description: string, shown: string, addOwn?: (command: Command) => void): Command => {
    const command = program.command(`${name} <file>`).description(description);
    addOwn?.(command);
    command.option("--holidays <dates>", "Dates that are no business days, such as 2024-12-25,2025-01-01.", list);
    withOptionFlags(command, declaredParameters(name), CHANGES).addHelpText(
      "after",
      "\nAn --output that ends in .svg or .html is a picture.",
    );
    return asSeriesCommand(command, `${name} sales.csv --column units --key store${shown}`);
  };
  const addLevel = (command: Command): Command =>
    command.option("--level <percentages>", "What the intervals should cover. By default 80,95.", numbers);

  add("forecast", "Forecast each key's next steps, with intervals", " --horizon 12", addLevel).action(
    (file: string, flags: ModelFlags) => forecast("forecast", file, flags),
  );
  add("backtest", "Forecast from earlier cutoffs, beside what happened", " --horizon 12 --accuracy", (command) =>
    addLevel(command).option("--accuracy", "Gives each model's MAE, RMSE, sMAPE and MASE in place of its rows."),
  ).action((file: string, flags: ModelFlags) => forecast("backtest", file, flags));
  add("decompose", "Split a column into trend, season and remainder", "").action(decompose);
}

function forecast(operator: "forecast" | "backtest", file: string, flags: ModelFlags): Promise<void> {
  const models = (flags.models ?? [DEFAULT_MODEL]).flatMap((text) => parseModels(text));
  // The library takes a list of one as that model, and refuses a longer one.
  const fallback = flags.fallback === undefined ? undefined : (parseModels(flags.fallback) as unknown as Model);
  const options = { ...optionsFromFlags<BacktestOptions>(declaredParameters(operator), flags), fallback };
  const forecastOf = (series: Series): Series => series[operator](flags.column, models, options);
  if (!flags.accuracy)
    return produceEither(file, flags, forecastOf, (series) => [
      series,
      { columns: flags.column, forecast: forecastOf(series) },
    ]);
  if (PICTURE.test(flags.output ?? ""))
    throw new UsageError("--accuracy gives a table, and no picture. Change --output.");
  return produceEither(file, flags, (series) => forecastOf(series).summarize(summarizers.accuracy(), { key: "model" }));
}

function decompose(file: string, flags: ModelFlags): Promise<void> {
  const options = optionsFromFlags<DecomposeOptions>(declaredParameters("decompose"), flags);
  const { column, key } = flags;
  const columns = [column, ...["trend", "seasonal", "remainder"].map((part) => `${column}_${part}`)];
  const decomposed = (series: Series): Series => series.decompose(column, options);
  // A picture reads its series twice.
  return produceEither(file, flags, decomposed, (series) => [
    decomposed(series).cache(),
    { columns, key, panels: true },
  ]);
}

/** The rows, or the picture where `--output` names one. */
function produceEither(
  file: string,
  flags: ModelFlags,
  rowsOf: (series: Series) => Series,
  pictureOf?: (series: Series) => [Series, PlotOptions],
): Promise<void> {
  const read = (session: CommandSession): Promise<Series> => readSeries(session, file, flags, [flags.column]);
  if (!pictureOf || !PICTURE.test(flags.output ?? ""))
    return produce(flags, async (session) => rowsOf(await read(session)));
  return producePicture(flags, async (session) => {
    const [series, options] = pictureOf(await read(session));
    return [series, { ...options, timeZone: flags.timeZone }];
  });
}
