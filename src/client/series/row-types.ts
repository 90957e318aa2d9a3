// How row types follow the columns through the operators. Nothing here exists at run time.

/** The row of a series whose columns TypeScript has not been told. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- untyped use must need no casts
export type AnyRow = Record<string, any>;

/** Makes an editor show the columns, not how they were put together. */
export type Flat<Row> = { [Name in keyof Row]: Row[Name] } & {};

export type ColumnOf<Row> = keyof Row & string;

export type OneOrMany<Item> = Item | readonly Item[];

/** Unlike `Omit`, this keeps the known columns of a row that also has unknown ones. */
export type Without<Row, Names> = { [Name in keyof Row as Name extends Names ? never : Name]: Row[Name] };

export type Timed<Row, TimeColumn = "time"> = Flat<{ time: bigint } & Without<Row, TimeColumn | "time">>;

type Stored<Value> = Value extends Date ? bigint : Value extends undefined ? null : Value;

/** A row as it comes back from `fromRows`. */
export type StoredRow<Row> = {
  -readonly [Name in keyof Row]-?: Stored<Row[Name]> | (undefined extends Row[Name] ? null : never);
};

type Aliased<Row, Alias> = [Alias] extends [never]
  ? Row
  : { [Name in ColumnOf<Row> as string extends Name ? string : `${Alias & string}_${Name}`]: Row[Name] };

export type OrNull<Row> = { [Name in keyof Row]: Row[Name] | null };

export type Only<Row, Names> = { [Name in Names & keyof Row]: Row[Name] };

export type Joined<Left, Right, Key, LeftAlias, RightAlias, RightTime extends string = never> = Flat<
  Only<Left, Key | "time"> &
    Aliased<Without<Left, Key | "time">, LeftAlias> &
    OrNull<Aliased<Without<Right, Key | "time">, RightAlias>> &
    Record<RightTime, bigint | null>
>;

export type Renamed<Row, Names> = Flat<{
  [Name in keyof Row as Name extends keyof Names ? Names[Name] & string : Name]: Row[Name];
}>;

/** The JavaScript type of a column's values, from its Spark DDL. */
export type ValueOf<Ddl> = Ddl extends "long" | "bigint" | "timestamp" | "timestamp_ntz"
  ? bigint
  : Ddl extends "double" | "float" | "int" | "integer" | "short" | "smallint" | "byte" | "tinyint"
    ? number
    : Ddl extends "string" | "date" | `decimal${string}`
      ? string
      : Ddl extends "boolean"
        ? boolean
        : Ddl extends "binary"
          ? Uint8Array
          : AnyRow[string];

export type Cast<Row, Types> = Flat<{
  [Name in keyof Row]: Name extends keyof Types ? ValueOf<Types[Name]> | Extract<Row[Name], null> : Row[Name];
}>;

/** Stands for "the type of this input column" in a summarizer's results. */
export interface Like<Column> {
  readonly likeColumn: Column;
}

export type Resolved<Row, Results> = {
  [Name in keyof Results]: Results[Name] extends Like<infer Column> ? Row[Column & keyof Row] | null : Results[Name];
};

export type Prefixed<Results, Prefix> = Aliased<Results, Prefix>;

export type AllOf<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

export type Grouped<Row, Key, Results> = Flat<{ time: bigint } & Only<Row, Key> & Results>;

export type Added<Row, Columns> = Flat<
  Without<Row, keyof Columns> & {
    -readonly [Name in keyof Columns]: Columns[Name] extends readonly [infer Ddl, unknown]
      ? ValueOf<Ddl> | null
      : AnyRow[string];
  }
>;

export type Lagged<Row, Column extends keyof Row & string, N extends number> = Flat<
  Row & Record<`${N}` extends `-${infer Ahead}` ? `${Column}_lead${Ahead}` : `${Column}_lag${N}`, Row[Column] | null>
>;

export type Filled<Row, Column, Method> = Flat<{
  [Name in keyof Row]: Name extends Column
    ? Method extends "linear"
      ? number | null
      : Method extends "value"
        ? NonNullable<Row[Name]>
        : Row[Name] | null
    : Row[Name];
}>;

type LagName<Column extends string, N extends number> = N extends unknown
  ? `${N}` extends `-${infer Ahead}`
    ? `${Column}_lead${Ahead}`
    : `${Column}_lag${N}`
  : never;

export type LaggedByEach<Row, Column extends keyof Row & string, N extends number> = Flat<
  Row & { [Name in Column as LagName<Name, N>]: Row[Name] | null }
>;

/** The row with a double `<column>_<suffix>` for each column and suffix. */
export type WithDoubles<Row, Column extends string, Suffix extends string, Value = number | null> = Flat<
  Row & Record<`${Column}_${Suffix}`, Value>
>;

/** The row, where these columns have no nulls. */
export type Known<Row, Column> = Flat<{
  [Name in keyof Row]: Name extends Column ? NonNullable<Row[Name]> : Row[Name];
}>;
