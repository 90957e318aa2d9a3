// The columns of the joins that add a matched row's own values to a left row.
import type { Key } from "../columns/keys.js";
import { columnIndices, joinKeyColumns } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import type { Field } from "../types/data-type.js";
import { nanosecondsField, type Schema, withoutClash } from "../types/schema.js";
import { msg, option, type Wording } from "../wording.js";

export const SIDES = {
  key: p.keyNames,
  leftAlias: p.optional(p.text, "Renames the left columns, other than `time` and the key, to `<alias>_<name>`."),
  rightAlias: p.optional(p.text, "Renames the right columns, other than the key, to `<alias>_<name>`."),
};

export const RIGHT_TIME = p.optional(
  p.newColumnName,
  "Adds the matched row's time, as a long of nanoseconds, under this name.",
);

export interface JoinNames {
  readonly key: readonly string[];
  readonly leftAlias?: string | undefined;
  readonly rightAlias?: string | undefined;
  readonly rightTime?: string | undefined;
}

export interface JoinColumns {
  /** The left columns, and then those of `taken`. */
  readonly schema: Schema;
  readonly keys: [Key, Key];
  /** The right columns that the result has. The last is the time, where `rightTime` asks for it. */
  readonly taken: readonly number[];
  /** The right side's key, and the columns that it gives to these of the result. */
  readonly rightColumnsFor: (wanted: readonly number[]) => number[];
}

export const ALIAS_CURE = msg`Set ${option("leftAlias")} or ${option("rightAlias")} to prefix one side's columns, or list them in ${option("key")}.`;

export function joinColumns(
  operator: string,
  { key, leftAlias, rightAlias, rightTime }: JoinNames,
  left: Schema,
  right: Schema,
  clashCure: Wording = ALIAS_CURE,
): JoinColumns {
  const keys = joinKeyColumns(left, right, key, operator);
  const values = [...right.keys()].filter((index) => index > 0 && !key.includes(right[index]!.name));
  const aliased = (column: Field, alias: string | undefined): Field =>
    alias === undefined || key.includes(column.name) ? column : { ...column, name: `${alias}_${column.name}` };
  const schema = [
    left[0]!,
    ...left.slice(1).map((column) => aliased(column, leftAlias)),
    ...values.map((index) => ({ ...aliased(right[index]!, rightAlias), nullable: true })),
    ...(rightTime === undefined ? [] : [nanosecondsField(rightTime)]),
  ];
  const taken = rightTime === undefined ? values : [...values, 0];
  return {
    schema: withoutClash(schema, operator, clashCure),
    keys,
    taken,
    rightColumnsFor: (wanted) => [
      ...wanted.flatMap((index) => taken[index - left.length] ?? []),
      ...columnIndices(keys[1]),
    ],
  };
}
