// What `invalidCells` and `invalidTimes` say about the rows and the cells that do not fit.
import { type Column, isNullAt } from "../../engine/columns/column.js";
import { type Table, takeRows } from "../../engine/columns/table.js";
import { selectionVector } from "../../engine/columns/take.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import { SUB_MICROSECOND_FRACTION } from "../../engine/time/grammar.js";
import type { Refusal } from "../../engine/time/local-times.js";
import { writtenClock, writtenTime } from "../../engine/time/written.js";
import { isNumeric, typeText } from "../../engine/types/data-type.js";
import { decoratedNumberText, findDecoration } from "../../engine/values/decorated-numbers.js";
import { numberText } from "../../engine/values/number-text.js";
import { warnWithCount } from "../../engine/warnings.js";
import { msg, option, type Wording } from "../../engine/wording.js";
import type { PlannedColumn, TextPlan } from "./plan.js";
import { BEFORE_CLOCK } from "./time-cells.js";

export interface NamedRows {
  readonly length: number;
  /** Its file and line. */
  nameOf(row: number): string;
  /** Throws for an invalid row that must not be dropped, whatever the options say. */
  checkDroppable?(row: number): void;
}

const SUB_MICROSECONDS = new RegExp(SUB_MICROSECOND_FRACTION);
const OR_DROP_TIMES = msg`or pass ${option("invalidTimes", "drop")} to drop such rows`;
/** A longer text is no word for a missing value. */
const LONGEST_WORD = 30;

/** For the rows of one table. Each `reject…` throws, unless the options say to go on. */
export class Verdicts {
  /** 0 for a row that is dropped. */
  private readonly kept: Uint8Array;
  /** The row of each cell that is made null. */
  private readonly nulled: number[] = [];

  constructor(
    private readonly plan: TextPlan,
    private readonly rows: NamedRows,
  ) {
    this.kept = new Uint8Array(rows.length).fill(1);
  }

  drop(row: number): void {
    this.kept[row] = 0;
  }

  countNull(row: number): void {
    this.nulled.push(row);
  }

  /** The problem is worded only if it is thrown. */
  rejectRow(row: number, problem: () => Wording): void {
    this.rows.checkDroppable?.(row);
    if (this.plan.invalidCells === "drop") this.drop(row);
    if (this.plan.invalidCells !== "error") return;
    throw new SparkflintError(
      "INVALID_VALUE",
      msg`In ${this.rows.nameOf(row)} ${problem()}, or pass ${option("invalidCells", "null", "drop")}.`,
    );
  }

  rejectCell(row: number, text: string, column: PlannedColumn): void {
    const { name, type } = column;
    this.rejectRow(
      row,
      () =>
        msg`has ${quote(text)} in the column ${quote(name)}, which holds the type ${typeText(type)}. Correct it, ${cureForCell(text, column)}`,
    );
    this.countNull(row);
  }

  /** `explain` tells where the zone is at fault. */
  rejectTime(row: number, text: string, explain: () => Refusal | undefined): void {
    if (this.dropsTimes(row)) return;
    const time = this.plan.columns[0]!;
    const { problem, cure } = explain() ?? { problem: "is no time", cure: cureForTime(text, time) };
    throw new SparkflintError(
      "INVALID_TIME",
      msg`In ${this.rows.nameOf(row)} has ${quote(text.replace(BEFORE_CLOCK, " "))} in the time column ${quote(time.name)}, which ${problem}. ${cure}, ${OR_DROP_TIMES}.`,
    );
  }

  dropRowsWithoutTime(times: Column): void {
    if (!times.valid) return;
    for (let row = 0; row < times.length; row++) {
      if (this.kept[row] === 0 || !isNullAt(times, row)) continue;
      if (!this.dropsTimes(row))
        throw new SparkflintError(
          "INVALID_TIME",
          msg`The time column ${quote(this.plan.columns[0]!.name)} holds a null in ${this.rows.nameOf(row)}. Give every row a time, ${OR_DROP_TIMES}.`,
        );
      this.drop(row);
    }
  }

  /** The rows that are kept. It tells what that has cost. */
  apply(all: Table): Table {
    const { plan, kept } = this;
    const table = kept.includes(0) ? takeRows(all, selectionVector(kept)) : all;
    warnWithCount("ROWS_DROPPED", `Dropped as invalid from ${plan.label}`, all.length - table.length);
    const nulledAndKept = this.nulled.filter((row) => kept[row] === 1).length;
    warnWithCount("VALUES_NULLED", `Made null as invalid in ${plan.label}`, nulledAndKept);
    return table;
  }

  private dropsTimes(row: number): boolean {
    this.rows.checkDroppable?.(row);
    return this.plan.invalidTimes === "drop" || this.plan.invalidCells === "drop";
  }
}

function cureForCell(text: string, { name, type, decimal, sign }: PlannedColumn): Wording {
  const readAs = (other: string): Wording => msg`read the column with ${option("types", { [name]: other })}`;
  if (isNumeric(type)) {
    const otherMark = decimal === "." ? "," : ".";
    const number = sign === undefined ? numberText(text, decimal) : decoratedNumberText(text, sign, decimal);
    if (number !== undefined) return readAs("double");
    if (numberText(text, otherMark) !== undefined)
      return msg`pass ${option("decimal", otherMark)} if all numbers have it`;
    if (sign === undefined && /^[^.]*(\.\d|$)/.test(text) && findDecoration([text])) return readAs("double");
  }
  if (text.length > LONGEST_WORD) return readAs("string");
  return msg`pass ${option("nullValue", text)} if it means a missing value, ${readAs("string")}`;
}

function cureForTime(text: string, { name, type, time = {} }: PlannedColumn): Wording {
  const { dateFormat, dayFirst, unit, clock } = time;
  if (type !== "long" && SUB_MICROSECONDS.test(text)) {
    const isCount = unit !== undefined && numberText(text, ".") !== undefined;
    return msg`Pass ${isCount ? option("types", { [name]: "double" }) : option("timeUnit", "ns")} to keep every digit`;
  }
  if (clock && numberText(text.slice(text.indexOf(BEFORE_CLOCK) + 1), ".") !== undefined)
    return msg`Correct it, pass the unit of a clock that counts from midnight as ${option("clockUnit")}, take the date alone with ${option("clockColumn", "")}`;
  if (clock)
    return msg`Correct it, pass the pattern of both columns as ${option("dateFormat")}, take the date alone with ${option("clockColumn", "")}`;
  if (dateFormat !== undefined) return msg`Correct it, check ${option("dateFormat")}`;
  if (writtenTime(text)?.dayAndMonth)
    return msg`Correct it, check ${dayFirst === undefined ? option("dayFirst", true, false) : option("dayFirst", !dayFirst)}`;
  if (writtenClock(text))
    return msg`Name the column of its dates as ${option("timeColumn")}, with ${option("clockColumn", name)}, pass its pattern as ${option("dateFormat")} for a day in 1970`;
  if (unit !== undefined && numberText(text, ".") !== undefined) return msg`Check ${option("timeUnit")}`;
  return msg`Correct it, pass its pattern as ${option("dateFormat")}`;
}
