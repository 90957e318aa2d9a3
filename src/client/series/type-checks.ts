// Types that refuse a call which is sure to fail when it runs. Where they cannot be sure, they let it pass: for `any`,
// for a choice of types, and in generic code. Nothing here exists at run time.
import type { AnyRow } from "./row-types.js";

/**
 * `Refusal` if there are `Names`, else `unknown`. In generic code the condition stays undecided, and the compiler then
 * takes the branch that is not `any`, so the argument passes. A plain conditional type would refuse it.
 */
type IfAny<Names, Refusal> = { [refused: number]: Refusal; passes: unknown }[[Names] extends [never]
  ? "passes"
  : AnyRow[string]];

/** Whether some value has both types. */
type Overlaps<Value, Wanted> = [NonNullable<Value>] extends [never]
  ? true
  : true extends (Value extends Wanted ? true : Wanted extends Value ? true : false)
    ? true
    : false;

/** A decimal is text in a row, so only text that is known to be no number is refused. */
type Numeric = number | bigint | `${number}`;

type OtherThanNumbers<Row> = {
  [Name in keyof Row]-?: Overlaps<Row[Name], Numeric> extends true ? never : Name;
}[keyof Row];

type OneName<Name, All = Name> = Name extends string
  ? [All] extends [Name]
    ? string extends Name
      ? never
      : Name
    : never
  : never;

/** What a summarizer notes of a column that must hold numbers. For a choice of names it notes nothing. */
export type NeedsNumbers<Column> = { readonly [Name in OneName<Column>]?: "must hold numbers" };

/** What a summarizer's notes must fit. */
export type NumbersIn<Row> = IfAny<
  OtherThanNumbers<Row>,
  object & { readonly [Name in OtherThanNumbers<Row>]?: "holds no numbers" }
>;

/** What a column of a Spark DDL type takes from a function. */
type Taken<Ddl> = Ddl extends
  "double" | "float" | "long" | "bigint" | "int" | "integer" | "short" | "smallint" | "byte" | "tinyint"
  ? number | bigint
  : Ddl extends "string"
    ? string
    : Ddl extends "boolean"
      ? boolean
      : Ddl extends "binary"
        ? Uint8Array
        : Ddl extends "date" | "timestamp" | "timestamp_ntz"
          ? Date | bigint | string
          : Ddl extends `decimal${string}`
            ? number | bigint | string
            : unknown;

/** A function that returns nothing gives nulls. */
type Misfit<Name, Ddl, Result> = Overlaps<Exclude<Result, void>, Taken<Ddl>> extends true ? never : Name;

type WrongResults<Names> = IfAny<Names, { readonly resultOfWrongType: Names }>;

/** For columns that are each a type and a function of a row. */
export type FittingColumns<Columns> = WrongResults<
  {
    [Name in keyof Columns]: Columns[Name] extends readonly [infer Ddl, (...given: never[]) => infer Result]
      ? Misfit<Name, Ddl, Result>
      : never;
  }[keyof Columns]
>;

/** The same where each function gives a list of values. */
export type FittingLists<Columns> = WrongResults<
  {
    [Name in keyof Columns]: Columns[Name] extends readonly [infer Ddl, (...given: never[]) => Iterable<infer Result>]
      ? Misfit<Name, Ddl, Result>
      : never;
  }[keyof Columns]
>;

/** For a summarizer's result, which is a value where it `Returns` one column, and else an object of them. */
export type FittingResult<Returns, Result> = WrongResults<
  {
    [Name in keyof Returns]: [OneName<keyof Returns>] extends [never]
      ? Name extends keyof NonNullable<Result>
        ? Misfit<Name, Returns[Name], NonNullable<Result>[Name]>
        : never
      : Misfit<Name, Returns[Name], Result>;
  }[keyof Returns]
>;
