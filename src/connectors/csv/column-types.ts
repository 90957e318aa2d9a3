// The type that each chosen column gets, and how its numbers and times are written.
import { quote, SparkflintError } from "../../engine/errors.js";
import { hasSubMicroseconds } from "../../engine/time/pattern.js";
import { type DataType, familyOf, field, isNumeric, typeText } from "../../engine/types/data-type.js";
import { askForUnit } from "../../engine/values/convert-times.js";
import type { ChosenColumn } from "./choose-columns.js";
import { inferDayFirst, inferDecimalMarks, inferType, isFinerThanMicroseconds, timeShare } from "./infer.js";
import { LONGEST_VALUE } from "./limits.js";
import type { CsvArguments } from "./options.js";
import type { PlannedColumn } from "./plan.js";
import { type Decimal, INTEGER, numberText } from "./spellings.js";

/** What is known of the sample that the columns come from. */
interface SampleFacts {
  readonly path: string;
  readonly delimiter: string;
  readonly hasEveryRow: boolean;
}

type Form = Pick<PlannedColumn, "type" | "time">;

/** The first of the columns is the time. */
export function planColumns(chosen: readonly ChosenColumn[], args: CsvArguments, facts: SampleFacts): PlannedColumn[] {
  const marks = decimalMarks(chosen, args, facts);
  return chosen.map((column, at) => {
    const decimal = marks[at]!;
    const form =
      at === 0 ? timeColumnForm(column, decimal, args, facts) : valueColumnForm(column, decimal, args, facts);
    return { name: column.name, source: column.source, decimal, ...form };
  });
}

function decimalMarks(chosen: readonly ChosenColumn[], { decimal }: CsvArguments, facts: SampleFacts): Decimal[] {
  if (decimal) return chosen.map(() => decimal);
  // What the user calls text is no evidence, and raises no doubt.
  const samples = chosen.map((column) => (column.declaredType === "string" ? { ...column, cells: [] } : column));
  return inferDecimalMarks(samples, facts.delimiter, facts.path);
}

/** A timestamp, or a long of nanoseconds where the times may be finer than that holds. */
function timeColumnForm(column: ChosenColumn, decimal: Decimal, args: CsvArguments, { path }: SampleFacts): Form {
  const { timeUnit, dateFormat, dayFirst } = args;
  const typeFor = (isFine: boolean): DataType => (isFine || timeUnit === 1n ? "long" : "timestamp");
  if (dateFormat !== undefined) return { type: typeFor(hasSubMicroseconds(dateFormat)), time: { dateFormat } };

  const numbers = column.cells.flatMap((cell) =>
    cell.length > LONGEST_VALUE ? [] : (numberText(cell, decimal) ?? []),
  );
  const isMostlyNumbers = 2 * numbers.length > column.cells.length;
  if (timeUnit === undefined && isMostlyNumbers && timeShare(column) <= 0.5)
    askForUnit(field(column.name, "double"), numbers[0]!);
  const hasFractionsOfUnit = timeUnit !== undefined && numbers.some((text) => !INTEGER.test(text));
  return {
    type: typeFor(hasFractionsOfUnit || isFinerThanMicroseconds(column)),
    time: { unit: timeUnit?.toString(), dayFirst: dayFirst ?? inferDayFirst(column, path) },
  };
}

function valueColumnForm(column: ChosenColumn, decimal: Decimal, args: CsvArguments, facts: SampleFacts): Form {
  const { type, holdsTimes } = column.declaredType
    ? checkDeclaredType(column.declaredType, column.name)
    : inferType(column, decimal, facts.hasEveryRow);
  return holdsTimes ? { type, time: { dayFirst: args.dayFirst ?? inferDayFirst(column, facts.path) } } : { type };
}

function checkDeclaredType(type: DataType, name: string): { type: DataType; holdsTimes: boolean } {
  const family = familyOf(type);
  const holdsTimes = family === "date" || family === "timestamp" || family === "timestamp_ntz";
  if (holdsTimes || isNumeric(type) || family === "string" || family === "boolean") return { type, holdsTimes };
  throw new SparkflintError(
    "TYPE_MISMATCH",
    `Delimited text cannot hold the ${typeText(type)} ${quote(name)}. Read it as a string.`,
  );
}
