import { tableOf } from "../columns/table.js";
import type { Folding } from "../digests/digest.js";
import { StateFormat } from "../states/state-format.js";
import { STATE } from "../states/resumption.js";
import { field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import { arrowFormat, type PageFormat } from "./pages.js";

/** How folded rows are stored. A summarizer's states take the form that `summaryState` gives them, in one last column. */
export function pastFormat(input: Schema, { added = [], states }: Partial<Folding> = {}): PageFormat {
  if (!states) return arrowFormat([...input, ...added]);
  const keyNames = states.key.map(({ index }) => input[index]!.name);
  const format = new StateFormat("The stream", states.aggregate, keyNames, input.length);
  const arrow = arrowFormat([...input, field(STATE, "binary")]);
  return {
    encode: ({ columns }) =>
      arrow.encode(tableOf([...columns.slice(0, input.length), format.encode(columns.slice(input.length))])),
    decode(bytes) {
      const { columns } = arrow.decode(bytes);
      format.check(columns.at(-1)!);
      return tableOf([...columns.slice(0, -1), ...format.decode(columns.at(-1)!)]);
    },
  };
}
