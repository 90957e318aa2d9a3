// The type that each chosen column gets, and how its numbers and times are written.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { type DataType, familyOf, isNumeric, typeText } from "../../engine/types/data-type.js";
import { DECORATION_KEY, findDecoration, SOME_NUMBERS_KEY } from "../../engine/values/decorated-numbers.js";
import { type Decimal, numberText } from "../../engine/values/number-text.js";
import type { ChosenColumns } from "./choose-columns.js";
import { type ColumnSample, DecimalMarks, inferDayFirst, inferType } from "./infer.js";
import type { TextArguments } from "./options.js";
import type { PlannedColumn } from "./plan.js";
import { declaredJsonTime, isTemporal, type SampleFacts, timeColumnForm } from "./time-form.js";

/** To save work, a column of text is taken for numbers only if this many of its first cells show some. */
const JUDGED_CELLS = 50;

/** The time comes first, where there is one. */
export function planColumns(
  { times, others }: ChosenColumns,
  args: TextArguments,
  facts: SampleFacts,
): PlannedColumn[] {
  const chosen = times ? [times.time, ...others] : others;
  const evidence = chosen.map(evidenceOfMark);
  const marks = new DecimalMarks(args.decimal ? [] : evidence, facts.delimiter);
  const planned = chosen.map((column, at): PlannedColumn => {
    const decimal = args.decimal ?? marks.required(evidence[at]!, facts.path);
    const common = { name: column.name, source: column.source, decimal };
    if (times && at === 0) return { ...common, ...timeColumnForm(times, decimal, args, facts) };
    const form = valueColumnForm(column, decimal, args, facts);
    return { ...common, ...form, ...decorationForm(column, form.type, marks, args, facts.path) };
  });
  const decorated = planned.filter(({ sign, metadata = {} }) => sign !== undefined || DECORATION_KEY in metadata);
  if (decorated.length > 0) facts.findings.fire("decorated-numbers", quoteAll(decorated.map(({ name }) => name)));
  return planned;
}

/** What is known to be text is no evidence, and raises no doubt. What the user calls numbers is, also in quotes. */
function evidenceOfMark(column: ColumnSample): ColumnSample {
  const type = column.declaredType ?? column.storedType;
  if (type === undefined) return column;
  if (type === "string" || typeof type !== "string") return { ...column, cells: [] };
  return isNumeric(type) ? { ...column, isMarkedText: false } : column;
}

function valueColumnForm(
  column: ColumnSample,
  decimal: Decimal,
  args: TextArguments,
  facts: SampleFacts,
): Pick<PlannedColumn, "type" | "time" | "fallback"> {
  const isJson = facts.delimiter === undefined;
  const known = column.declaredType ?? column.storedType;
  const { type, holdsTimes } =
    known === undefined
      ? inferType(column, decimal, facts.hasEveryRow)
      : { type: known, holdsTimes: isTemporal(known) };
  if (!isJson) checkHoldable(type, column.name);
  if (!holdsTimes) return type === "string" ? { type, fallback: column.fallback } : { type };
  const dayFirst = args.dayFirst ?? inferDayFirst(column, facts.path);
  return { type, time: { dayFirst, ...(isJson && type !== "long" && declaredJsonTime(type, column.isMarkedText)) } };
}

function checkHoldable(type: DataType, name: string): void {
  const family = familyOf(type);
  if (isTemporal(type) || isNumeric(type) || family === "string" || family === "boolean") return;
  throw new SparkflintError(
    "TYPE_MISMATCH",
    `Delimited text cannot hold the ${typeText(type)} ${quote(name)}. Read it as a string.`,
  );
}

/**
 * The rule decorated-numbers. A column that the user calls numbers loses its signs at once. One of text keeps them, and
 * says in its metadata how to take them off, for an operator that needs numbers.
 */
function decorationForm(
  column: ColumnSample,
  type: DataType,
  marks: DecimalMarks,
  args: TextArguments,
  path: string,
): Partial<PlannedColumn> {
  const { cells, declaredType } = column;
  const asksForNumbers = declaredType !== undefined && isNumeric(declaredType);
  if (!asksForNumbers && (type !== "string" || declaredType !== undefined)) return {};
  const judged = asksForNumbers ? cells : cells.slice(0, JUDGED_CELLS);
  const found = findDecoration(judged) && findDecoration(cells, column.name);
  // A few slips among plain numbers, such as 2.5x, are no decoration.
  if (!found || 2 * found.digits.length <= cells.length) return asksForNumbers ? {} : mixtureForm(judged);

  const { sign } = found;
  const bare = { ...column, cells: found.digits.map((digits) => digits.replace(/^0+(?=\d)/, "")), isMarkedText: false };
  if (asksForNumbers) return { sign, decimal: args.decimal ?? marks.required(bare, path) };
  const mark = args.decimal ?? marks.of(bare);
  return {
    metadata: { [DECORATION_KEY]: JSON.stringify({ sign, decimal: typeof mark === "string" ? mark : undefined }) },
  };
}

/** So that an error about its type can name the whole cure. */
function mixtureForm(cells: readonly string[]): Partial<PlannedColumn> {
  const numbers = cells.filter((cell) => numberText(cell, ".") ?? numberText(cell, ",")).length;
  return numbers > 0 && numbers < cells.length ? { metadata: { [SOME_NUMBERS_KEY]: "true" } } : {};
}
