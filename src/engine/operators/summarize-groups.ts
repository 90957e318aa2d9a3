import { columnIndices, fieldLike, keyColumns } from "../parameters/input-columns.js";
import type { Computation } from "./operator.js";
import { PREFIX_CURE } from "../summarizers/combinators.js";
import type { Context } from "../aggregation/contexts.js";
import { columnsRead, type Aggregate } from "../aggregation/aggregate.js";
import { hasNanoseconds, type Schema, timeField, withoutClash } from "../types/schema.js";
import { byKey } from "./filters.js";

/** What all operators share whose rows are a label, a key and a summary. */
export function grouped(
  name: string,
  input: Schema,
  aggregate: Aggregate,
  keyNames: readonly string[],
  nanoseconds = hasNanoseconds(input),
): Context & Pick<Computation, "schema" | "filters" | "reads"> {
  const key = keyColumns(input, keyNames, `${name}'s key`);
  const schema = [timeField(nanoseconds), ...key.map((column) => fieldLike(column, column.name)), ...aggregate.fields];
  return {
    aggregate,
    key,
    width: input.length,
    schema: withoutClash(schema, name, PREFIX_CURE),
    filters: [
      byKey(
        key,
        key.map((_, part) => 1 + part),
      ),
    ],
    reads: () => [[...columnIndices(key), ...columnsRead(aggregate)]],
  };
}
