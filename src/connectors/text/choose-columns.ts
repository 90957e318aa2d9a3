// Which of the sampled columns are read, and which of them is the time.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { writtenTime } from "../../engine/time/written.js";
import { field, typeText } from "../../engine/types/data-type.js";
import { columnIndex, type Schema, TIME } from "../../engine/types/schema.js";
import { msg, option, type Wording } from "../../engine/wording.js";
import { clockForDate, dateForClock, holdsClocks } from "./clock-column.js";
import type { Findings } from "./findings.js";
import { type ColumnSample, timeShare } from "./infer.js";
import type { TextArguments } from "./options.js";
import { namesClock, TIME_NAME, wordsOf } from "./time-names.js";

export interface TimeColumns {
  readonly time: ColumnSample;
  /** Where `time` holds only the date. */
  readonly clock?: ColumnSample | undefined;
}

export interface ChosenColumns {
  /** Undefined for a table without time. */
  readonly times: TimeColumns | undefined;
  readonly others: readonly ColumnSample[];
}

export function chooseColumns(
  sampled: readonly ColumnSample[],
  args: TextArguments,
  path: string,
  findings: Findings,
): ChosenColumns {
  const all = [...sampled];
  const names: Schema = all.map(({ name }) => field(name, "string"));
  const indexOf = (name: string, mention: Wording): number => columnIndex(names, name, msg`the option ${mention}`);

  for (const [name, declaredType] of args.types) {
    const index = indexOf(name, option("types", { [name]: typeText(declaredType) }));
    all[index] = { ...all[index]!, declaredType };
  }
  const times = args.timeNeed === "none" ? undefined : findTimeColumns(all, args, path, findings);
  if (times?.clock) findings.fire("date-and-clock", `${quote(times.time.name)} and ${quote(times.clock.name)}`);
  const kept =
    args.columns?.filter((name) => name !== TIME || !times).map((name) => all[indexOf(name, option("columns"))]!) ??
    all.filter((column) => column !== times?.clock);
  return { times, others: kept.filter((column) => column !== times?.time) };
}

function findTimeColumns(
  columns: readonly ColumnSample[],
  args: TextArguments,
  path: string,
  findings: Findings,
): TimeColumns | undefined {
  const { clockColumn } = args;
  if (clockColumn !== undefined) {
    const clock = clockColumn === "" ? undefined : requireColumn(columns, clockColumn, "clockColumn", path);
    const candidates = columns.filter((column) => column !== clock && !holdsClocks(column));
    const time = findTimeColumn(args.timeColumn === undefined ? candidates : columns, args, path);
    return time && { time, clock };
  }
  const time = findTimeColumn(columns, args, path);
  if (!time) return undefined;
  const date = dateForClock(time, columns, args, path);
  return date ? { time: date, clock: time } : { time, clock: clockForDate(time, columns, args, path, findings) };
}

function findTimeColumn(columns: readonly ColumnSample[], args: TextArguments, path: string): ColumnSample | undefined {
  if (args.timeColumn !== undefined) return requireColumn(columns, args.timeColumn, "timeColumn", path);
  const named = columnNamed(columns, TIME);
  if (named) return named;
  const likely = likelyTimeColumns(columns);
  if (likely.length === 1) return likely[0];
  if (args.timeNeed === "optional") return undefined;
  if (likely.length > 1) return refuse(`${path} has more than one column of times`, "timeColumn", likely);
  return refuse(`${path} has no column ${quote(TIME)}, and none that is plainly a time`, "timeColumn", columns);
}

function columnNamed(columns: readonly ColumnSample[], given: string): ColumnSample | undefined {
  const wanted = given.trim();
  return (
    columns.find(({ name }) => name === given || name === wanted) ??
    columns.find(({ name }) => name.trim().toLowerCase() === wanted.toLowerCase())
  );
}

function requireColumn(columns: readonly ColumnSample[], name: string, optionName: string, path: string): ColumnSample {
  return columnNamed(columns, name) ?? refuse(`${path} has no column ${quote(name.trim())}`, optionName, columns);
}

function refuse(problem: string, optionName: string, choices: readonly ColumnSample[]): never {
  const names = quoteAll(choices.map(({ name }) => name));
  throw new SparkflintError("UNKNOWN_COLUMN", msg`${problem}. Set ${option(optionName)} to one of ${names}.`);
}

/** Those that plainly hold times, else those that are named like one, else those that hold times in a rarer form. */
function likelyTimeColumns(all: readonly ColumnSample[]): ColumnSample[] {
  // 18.00.00 also has the form of a date.
  const columns = all.filter((column) => !(namesClock(column.name, "") && holdsClocks(column)));
  const plain = columns.filter((column) => timeShare(column) > 0.5);
  // A date of eight digits may as well be an identifier, unless its column's name says otherwise.
  const sure = plain.filter(({ name, cells }) => /date|time|day/i.test(name) || !/^\d+$/.test(cells[0]!));
  const tiers = [
    () => sure,
    () => plain,
    () => columns.filter(({ name }) => TIME_NAME.test(name)),
    () => columns.filter((column) => timeShare(column, writtenTime) > 0.5),
  ];
  for (const tier of tiers) {
    const found = tier();
    // InfluxDB has _start, _stop and _time.
    const named = found.filter(({ name }) => wordsOf(name).join() === TIME);
    if (found.length > 0) return named.length === 1 ? named : found;
  }
  return [];
}
