// Which of the sampled columns are read, and which of them is the time.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { patternParts } from "../../engine/time/pattern.js";
import { writtenTime } from "../../engine/time/written.js";
import { field, typeText } from "../../engine/types/data-type.js";
import { columnIndex, type Schema, TIME } from "../../engine/types/schema.js";
import { isLikelySerial, patternOfDigits } from "../../engine/values/numeric-times.js";
import { msg, option, type Wording } from "../../engine/wording.js";
import { holdsClocks, numberOf } from "./clock-cells.js";
import { clockForDate, clockForm, dateForClock, doubtDateAlone } from "./clock-column.js";
import type { Findings } from "./findings.js";
import { type ColumnSample, timeShare } from "./infer.js";
import type { TextArguments } from "./options.js";
import type { ClockForm } from "./plan.js";
import { mentionsTime, namesClock, TIME_NAME, wordsOf } from "./time-names.js";

export interface TimeColumns {
  readonly time: ColumnSample;
  /** Where `time` holds only the date. */
  readonly clock?: ColumnSample | undefined;
  readonly clockForm?: ClockForm | undefined;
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
  const found = args.timeNeed === "none" ? undefined : findTimeColumns(all, args, path, findings);
  const times = found?.clock ? { ...found, clockForm: clockForm(found.clock, all, args) } : found;
  if (times && args.clockUnit !== undefined && times.clockForm?.unit === undefined)
    throw new SparkflintError(
      "UNKNOWN_COLUMN",
      msg`${path} has no clock of numbers to which ${option("clockUnit")} could apply. Leave that out, or name the column as ${option("clockColumn")}.`,
    );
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
  const date = dateForClock(time, columns, args, path, findings);
  if (date) return { time: date, clock: time };
  const clock = clockForDate(time, columns, args, path, findings);
  const isChosen = args.timeColumn !== undefined || time === columnNamed(columns, TIME);
  if (!clock && !isChosen) doubtDateAlone(time, columns, args, path, findings);
  return { time, clock };
}

function findTimeColumn(columns: readonly ColumnSample[], args: TextArguments, path: string): ColumnSample | undefined {
  if (args.timeColumn !== undefined) return requireColumn(columns, args.timeColumn, "timeColumn", path);
  const named = columnNamed(columns, TIME);
  if (named) return named;
  const likely = likelyTimeColumns(columns, args);
  if (likely.length === 1) return likely[0];
  if (args.timeNeed === "optional") return undefined;
  if (likely.length > 1) return refuse(`${path} has more than one column of times`, "timeColumn", likely);
  checkIsTable(columns, path);
  return refuse(`${path} has no column ${quote(TIME)}, and none that is plainly a time`, "timeColumn", columns);
}

/** Naming a column would not help where the rows have not been taken apart. */
function checkIsTable(columns: readonly ColumnSample[], path: string): void {
  const holder = columns.find(({ storedType = "void" }) =>
    /^(array<struct|struct<[^:]*:struct)</.test(typeText(storedType)),
  );
  if (holder)
    throw new SparkflintError(
      "UNKNOWN_COLUMN",
      msg`${path} has no column that is plainly a time. If its rows lie within ${quote(holder.name)}, take them out first, as with jq. Else set ${option("timeColumn")} to one of ${quoteAll(columns.map(({ name }) => name))}.`,
    );
  const [only, ...others] = columns;
  if (only && only.storedType === undefined && others.length === 0 && /\s/.test(only.name))
    throw new SparkflintError(
      "UNKNOWN_COLUMN",
      msg`${path} has just one column, ${quote(only.name)}, which is not plainly a time. Name it as ${option("timeColumn")}, or pass what stands between the cells, such as ${option("delimiter", " ")}.`,
    );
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

function holdsDatesAsNumbers(column: ColumnSample): boolean {
  const isSerial = (cell: string): boolean => isLikelySerial(numberOf(cell) ?? "");
  return (
    patternOfDigits(column.cells) !== undefined || (mentionsTime(column.name) && timeShare(column, isSerial) === 1)
  );
}

/** Those that plainly hold times, else those that are named like one, else those that hold times in a rarer form. */
function likelyTimeColumns(all: readonly ColumnSample[], { dateFormat, timeNeed }: TextArguments): ColumnSample[] {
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
    () => all.filter((column) => timeShare(column) > 0.5),
    () => (dateFormat === undefined ? [] : all.filter((column) => timeShare(column, patternParts(dateFormat)) > 0.5)),
    // Numbers such as 192607 or 45306 are then asked about, which a table that needs no time must not be.
    () => (timeNeed === "required" ? all.slice(0, 1).filter(holdsDatesAsNumbers) : []),
  ];
  for (const tier of tiers) {
    const found = tier();
    // InfluxDB has _start, _stop and _time.
    const named = found.filter(({ name }) => wordsOf(name).join() === TIME);
    if (found.length > 0) return named.length === 1 ? named : found;
  }
  return [];
}
