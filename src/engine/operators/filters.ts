// The usual values of an operator's `filters`.
import type { Key } from "../columns/keys.js";
import { isFloating, isIntegral, typeText } from "../types/data-type.js";

export type FilterColumns = readonly (number | undefined)[];

/** A filter must not part keys that are equal, and it can tell 0 from −0, also within a nested type. */
function isExact({ type }: Key[number]): boolean {
  return typeof type === "string" && !isFloating(type);
}

/** For an operator that treats each key apart. `positions` are the key's columns in the result; by default, as in the input. */
export function byKey(key: Key, positions: readonly number[] = key.map(({ index }) => index)): FilterColumns {
  const columns: (number | undefined)[] = [];
  key.forEach((column, part) => {
    // Only an operator that takes each row alone lists the time.
    if (isExact(column) && column.index > 0) columns[positions[part]!] = column.index;
  });
  return columns;
}

/** For the right side of a join, whose key is the left one's in the result. The filter is written for that one's types. */
export function byJoinKey([left, right]: readonly [Key, Key]): FilterColumns {
  const alike = [...left.keys()].filter((part) => typeText(left[part]!.type) === typeText(right[part]!.type));
  return byKey(
    alike.map((part) => right[part]!),
    alike.map((part) => left[part]!.index),
  );
}

/** The same for a stream's buckets, where whole numbers of any width meet. */
export function byWidenedJoinKey([left, right]: readonly [Key, Key]): FilterColumns {
  const widened = (key: Key): Key =>
    key.map((column) => (isIntegral(column.type) ? { ...column, type: "long" } : column));
  return byJoinKey([widened(left), widened(right)]);
}
