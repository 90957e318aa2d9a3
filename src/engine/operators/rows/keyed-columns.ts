import type { Key } from "../../columns/keys.js";
import type { Field } from "../../types/data-type.js";
import { type Schema, withoutClash } from "../../types/schema.js";
import { byKey } from "../filters.js";
import { allColumns, type Computation } from "../operator.js";

/** What the operators share that append columns, and treat each key apart. */
export function appendingByKey(
  name: string,
  input: Schema,
  key: Key,
  added: readonly Field[],
): Pick<Computation, "schema" | "passThrough" | "filters"> {
  return {
    schema: withoutClash([...input, ...added], name, "Rename the other one first."),
    passThrough: allColumns(input),
    filters: [byKey(key)],
  };
}
