// The options and the rows of the operators that work on times.
import type {
  AddTimePartsArguments,
  BetweenArguments,
  BetweenTimesArguments,
  CalendarArguments,
  IntegrateArguments,
  RegridArguments,
} from "./parameter-types.js";
import type { Filled, Grouped, Only } from "./row-types.js";
import type { KeyOptions } from "./series-options.js";

export type BetweenOptions = Omit<BetweenArguments, "begin" | "end">;

export type BetweenTimesOptions = Omit<BetweenTimesArguments, "from" | "to">;

export type TimePart = Extract<AddTimePartsArguments["parts"], string>;

export type TimePartsOptions = Omit<AddTimePartsArguments, "parts">;

export type CalendarOptions = CalendarArguments;

export interface RegridOptions<Key extends string = string>
  extends KeyOptions<Key>, Omit<RegridArguments, "frequency" | "columns" | "key"> {}

export interface IntegrateOptions<Key extends string = string>
  extends KeyOptions<Key>, Omit<IntegrateArguments, "frequency" | "column" | "key"> {}

export type Regridded<Row, Key, Column, Method> = Grouped<Row, Key, Filled<Only<Row, Column>, Column, Method>>;

export type Integrated<Row, Key, Column extends string> = Grouped<
  Row,
  Key,
  Record<`${Column}_integral` | `${Column}_twap`, number | null>
>;
