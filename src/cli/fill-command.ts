import type { Command } from "commander";
import type { FillOptions, Series } from "../client/index.js";
import { readSeries } from "./input.js";
import { optionsFromFlags, declaredParameters, withOptionFlags } from "./option-flags.js";
import { asSeriesCommand, produce, type SeriesFlags } from "./series-command.js";

const PARAMETERS = declaredParameters("fill");
const NUMBER_TYPE = /^(byte|short|int|long|float|double|decimal)/;

export function addFillCommand(program: Command): void {
  const command = program.command("fill <file>").description("Replace missing values");
  withOptionFlags(command, PARAMETERS, {
    columns: { required: false, doc: "The columns to fill. By default all that can take the method." },
  });
  asSeriesCommand(command, "fill sensors.csv --columns volts --method linear --max-gap 10min").action(fill);
}

function fill(file: string, flags: SeriesFlags<{ value?: string }>): Promise<void> {
  const options = optionsFromFlags<FillOptions>(PARAMETERS, { ...flags, columns: undefined });
  const { key = [], value } = flags;
  return produce(flags, async (session) => {
    let series = await readSeries(session, file, { ...flags, columns: undefined }, flags.columns);
    const { all, numbers } = await valueColumns(series);
    const interpolates = options.method === "linear" || options.method === "spline";
    const needsNumbers = interpolates || (options.method === "value" && !Number.isNaN(Number(value)));
    const fitting = needsNumbers ? numbers : all;
    const columns = flags.columns ?? fitting.filter((name) => !key.includes(name));
    if (options.method !== "value" || value === undefined) return series.fill(columns, options);
    // The flag is text, which each column takes in its type. A constant needs no key, so a key may be filled too.
    for (const name of columns) {
      const typed = needsNumbers && numbers.includes(name) ? Number(value) : value;
      series = series.fill(name, { ...options, key: undefined, value: typed });
    }
    return series;
  });
}

/** The names of the columns after the time, and of those among them that hold numbers. */
export async function valueColumns(series: Series): Promise<{ all: string[]; numbers: string[] }> {
  const schema = (await series.schema()).slice(1);
  return {
    all: schema.map(({ name }) => name),
    numbers: schema.filter(({ type }) => NUMBER_TYPE.test(type)).map(({ name }) => name),
  };
}
