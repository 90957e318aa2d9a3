// The row types of the joins, and the check that their columns do not clash. Nothing here exists at run time.
import type { Flat, Only, OrNull, Prefixed, Without } from "./row-types.js";

type Values<Row, Key, Alias> = Prefixed<Without<Row, Key | "time">, Alias>;

export type Overlapped<Left, Right, Key, LeftAlias, RightAlias, How, Added> = Flat<
  Only<Left, Key | "time"> &
    Values<Left, Key, LeftAlias> &
    ([How] extends ["inner"] ? Values<Right, Key, RightAlias> : OrNull<Values<Right, Key, RightAlias>>) &
    Added
>;

export type LookedUp<Row, Table, Key, Alias> = Flat<Row & OrNull<Prefixed<Without<Table, Key>, Alias>>>;

/** The columns that a row is sure to have: neither optional ones, nor the unknown ones of an index signature. */
type SureColumns<Row> = keyof {
  [Name in keyof Row as NonNullable<unknown> extends Pick<Row, Name> ? never : Name]: true;
} &
  string;

/** A name that is known to be this one and no other. For `string`, and for a choice of names, there is none. */
type SureName<Name, All = Name> = Name extends string
  ? [All] extends [Name]
    ? NonNullable<unknown> extends Record<Name, true>
      ? never
      : Name
    : never
  : never;

/** The `Extract` is `never`, but it stays undecided for a generic alias, which would otherwise count as none. */
type SureAliased<Names extends string, Alias> =
  ([Alias] extends [never] ? Names : `${SureName<Alias>}_${Names}`) | Extract<Alias, never>;

type SureValues<Row, Key, Alias> = SureAliased<Exclude<SureColumns<Row>, Key | "time">, Alias>;

/** The last type parameter of a join. No call gives it: it only keeps `Apart` undecided until there is a call. */
export type AtCall = "call";

/**
 * Any argument fits this unless there are `Names`. Then none does, and the compiler's message lists them. Generic code
 * does not know its names, and there a plain `extends never` would stay undecided and refuse every argument. This form
 * is decided by the names that are known.
 */
type Apart<When extends AtCall, Names extends string, Cure> = {
  call: { names: { [Name in Names as `clash ${Name}`]: true } };
}[When] extends { names: Record<`clash ${string}`, false> }
  ? unknown
  : { columnsOnBothSides: Names; cure: Cure };

export type JoinApart<When extends AtCall, Left, Right, Key, LeftAlias, RightAlias, Added = never> = Apart<
  When,
  | Extract<SureValues<Left, Key, LeftAlias>, SureValues<Right, Key, RightAlias>>
  | Extract<
      SureName<Added>,
      SureValues<Left, Key, LeftAlias> | SureValues<Right, Key, RightAlias> | SureName<Key> | "time"
    >,
  "Set leftAlias or rightAlias, or list them in key"
>;

export type LookupApart<When extends AtCall, Row, Table, Key, Alias> = Apart<
  When,
  Extract<SureColumns<Row>, SureAliased<Exclude<SureColumns<Table>, Key>, Alias>>,
  "Set rightAlias, or list them in key"
>;

export type SummaryApart<When extends AtCall, Row, Results> = Apart<
  When,
  Extract<SureColumns<Row>, SureColumns<Results>>,
  "Give the summarizer a prefix"
>;
