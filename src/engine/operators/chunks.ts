import { buildColumn } from "../values/build-column.js";
import { CHUNK_SCHEMA_KEY, encodeChunk } from "../arrow/chunk.js";
import { sliceTable, tableOf } from "../columns/table.js";
import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import type { EveryRowPart } from "../aggregation/aggregate.js";
import { asTyped } from "../values/convert-times.js";
import { field } from "../types/data-type.js";
import { ALIGNMENT } from "./grid-options.js";
import { byBucket } from "./resample.js";

export const toChunks = defineOperator(
  {
    name: "toChunks",
    description: "The rows of each key and each span of time, as one compressed value.",
    inputs: ["series"],
    parameters: {
      span: p.required(
        p.frequency,
        "The time that a chunk covers: a duration, or days, weeks, months, quarters or years.",
      ),
      key: p.keyNames,
      timeZone: { ...p.timeZone, doc: "The zone whose calendar the spans follow." },
      align: ALIGNMENT.align,
    },
  },
  (args, input) => {
    const over: EveryRowPart["over"] = (rows, { starts, ends }) => {
      const typed = asTyped(tableOf(rows.columns.slice(0, input.length)), input);
      const chunks = Array.from(starts, (start, group) => encodeChunk(input, sliceTable(typed, start, ends[group]!)));
      return [buildColumn(chunks, "binary", "A chunk")];
    };
    const aggregate = {
      fields: [field("chunk", "binary", { [CHUNK_SCHEMA_KEY]: JSON.stringify(input) })],
      parts: [{ reads: [...input.keys()], over }],
    };
    return byBucket("toChunks", input, aggregate, args.key, args.span(args));
  },
);
