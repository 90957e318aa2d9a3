import { listColumn, structColumn } from "../columns/column.js";
import { concatColumns } from "../columns/concat.js";
import { takeColumn } from "../columns/take.js";
import { quote, quoteAll, SparkflintError } from "../errors.js";
import { invalid } from "../parameters/parameters.js";
import { arrayOf, field, structOf, typeText } from "../types/data-type.js";
import { fieldNames, withoutClash } from "../types/schema.js";
import { composed, finishResults, type Aggregate } from "../aggregation/aggregate.js";

export const PREFIX_CURE =
  'Set the results apart with .prefix("name") on a summarizer, or in its text with the argument prefix => name.';

export function prefixed(aggregate: Aggregate, prefix: string): Aggregate {
  return {
    ...aggregate,
    fields: aggregate.fields.map((column) => ({ ...column, name: `${prefix}_${column.name}` })),
  };
}

/** `owner` is the summarizer's name. */
export function renamed(aggregate: Aggregate, name: string, owner: string): Aggregate {
  const [only, ...others] = aggregate.fields;
  if (others.length === 0) return { ...aggregate, fields: [{ ...only!, name }] };
  throw invalid(
    `${owner} gives the columns ${quoteAll(fieldNames(aggregate.fields))}, so "as" cannot name them all ${quote(name)}. ` +
      "Give it a prefix, or rename the columns afterwards.",
  );
}

/** One column, `stack`: an array with a struct for each member. */
export function stacked(members: readonly Aggregate[]): Aggregate {
  const shapes = [
    ...new Set(members.map(({ fields }) => typeText(structOf(withoutClash(fields, "stack", PREFIX_CURE))))),
  ];
  if (shapes.length > 1) {
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `stack needs summarizers with the same columns, but got ${shapes.join(" and ")}. Use compose.`,
    );
  }
  const all = composed(members);
  const width = members[0]!.fields.length;
  return {
    fields: [field("stack", arrayOf(structOf(members[0]!.fields)))],
    parts: all.parts,
    identities: all.identities,
    finish(results) {
      const columns = finishResults(all, results);
      const [length, depth] = [columns[0]!.length, members.length];
      const structs = concatColumns(
        members.map((_, k) => structColumn(length, columns.slice(k * width, (k + 1) * width))),
      );
      // The structs lie member by member, and the lists need them row by row.
      const interleaved = Int32Array.from(
        { length: length * depth },
        (_, at) => (at % depth) * length + Math.floor(at / depth),
      );
      return [
        listColumn(
          Int32Array.from({ length: length + 1 }, (_, row) => row * depth),
          takeColumn(structs, interleaved),
        ),
      ];
    },
  };
}
