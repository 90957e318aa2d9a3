// Which of the sampled columns are read, under which names, and which of them is the time.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { type DataType, field } from "../../engine/types/data-type.js";
import { columnIndex, fieldNames, type Schema, TIME } from "../../engine/types/schema.js";
import { msg, option } from "../../engine/wording.js";
import { type ColumnSample, timeShare } from "./infer.js";
import { placesInHeader, TIME_NAME } from "./layout.js";
import type { CsvArguments } from "./options.js";

export interface ChosenColumn extends ColumnSample {
  /** The type that the user gave it. */
  readonly declaredType?: DataType | undefined;
}

/** The time comes first. */
export function chooseColumns(sampled: readonly ColumnSample[], args: CsvArguments, path: string): ChosenColumn[] {
  const all: ChosenColumn[] = args.schema ? applySchema(sampled, args.schema, path) : [...sampled];
  const names: Schema = all.map(({ name }) => field(name, "string"));
  const indexOf = (name: string, optionName: string): number =>
    columnIndex(names, name, msg`the option ${option(optionName)}`);

  for (const [name, declaredType] of args.types) {
    const index = indexOf(name, "types");
    all[index] = { ...all[index]!, declaredType };
  }
  const time = findTimeColumn(all, args.timeColumn, path);
  const kept = args.columns?.filter((name) => name !== TIME).map((name) => all[indexOf(name, "columns")]!) ?? all;
  return [time, ...kept.filter((column) => column !== time)];
}

/** A schema goes by name where the header has all its names, and else by position. */
function applySchema(sampled: readonly ColumnSample[], schema: Schema, path: string): ChosenColumn[] {
  const names = sampled.map(({ name }) => name);
  const byPosition = schema.length === names.length ? [...names.keys()] : undefined;
  const places = placesInHeader(names, fieldNames(schema)) ?? byPosition;
  if (places) return schema.map(({ name, type }, at) => ({ ...sampled[places[at]!]!, name, declaredType: type }));
  throw new SparkflintError(
    "UNKNOWN_COLUMN",
    msg`The ${option("schema")} does not fit ${path}, whose columns are ${quoteAll(names)}. Use those names, or name all of them in order.`,
  );
}

function findTimeColumn(columns: readonly ChosenColumn[], given: string | undefined, path: string): ChosenColumn {
  const wanted = (given ?? TIME).trim();
  const named =
    columns.find(({ name }) => name === wanted) ??
    columns.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (named) return named;

  const refuse = (problem: string, choices: readonly ChosenColumn[]): never => {
    const names = quoteAll(choices.map(({ name }) => name));
    throw new SparkflintError(
      "UNKNOWN_COLUMN",
      msg`${path} ${problem}. Set ${option("timeColumn")} to one of ${names}.`,
    );
  };
  if (given !== undefined) return refuse(`has no column ${quote(wanted)}`, columns);
  const likely = likelyTimeColumns(columns);
  if (likely.length > 1) return refuse("has more than one column of times", likely);
  return likely[0] ?? refuse(`has no column ${quote(wanted)}, and none that is plainly a time`, columns);
}

/** Those that hold times, or else those that are named like one. */
function likelyTimeColumns(columns: readonly ChosenColumn[]): ChosenColumn[] {
  const times = columns.filter((column) => timeShare(column) > 0.5);
  if (times.length === 0) return columns.filter(({ name }) => TIME_NAME.test(name));
  // A date of eight digits may as well be an identifier, unless its column's name says otherwise.
  const sure = times.filter(({ name, cells }) => /date|time|day/i.test(name) || !/^\d+$/.test(cells[0]!));
  return sure.length > 0 ? sure : times;
}
