import { groupRows } from "../columns/groups.js";
import { encodeKeys } from "../columns/keys.js";
import { tableOf } from "../columns/table.js";
import { indicesOf, joinKeysOf } from "../parameters/input-columns.js";
import { defineOperator, passedOn } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { stateDigest } from "../aggregation/carried.js";
import { PREFIX_CURE } from "../summarizers/combinators.js";
import { summarizers } from "../summarizers/index.js";
import { columnsRead } from "../aggregation/aggregate.js";
import { withoutClash } from "../types/schema.js";
import { windowNeeds } from "../digests/window-needs.js";
import { window } from "../windows/window.js";
import { summarizeAt } from "./frames.js";

export const windowJoin = defineOperator(
  {
    name: "windowJoin",
    description: "Adds to each left row a summary of the right rows in its window.",
    inputs: ["left", "right"],
    parameters: { window, summarizers, key: p.keyNames },
  },
  (args, left, right) => {
    const keys = joinKeysOf(left, right, args.key, "windowJoin");
    const summarizer = args.summarizers(right);
    const context = { summarizer, key: keys[1], width: right.length };
    const rightNeeds = windowNeeds(args.window, keys[1], stateDigest(summarizer, keys[1], right.length));
    return {
      schema: withoutClash([...left, ...summarizer.fields], "windowJoin", PREFIX_CURE),
      reads: (wanted) => [
        [...passedOn(wanted, left), ...indicesOf(keys[0])],
        [...indicesOf(keys[1]), ...columnsRead(summarizer)],
      ],
      needs: (own) => [[{ span: own }], rightNeeds(own)],
      run(inputs) {
        const { ids, count } = encodeKeys(inputs, keys);
        const [probes, items] = inputs.map((rows, side) => ({ rows, groups: groupRows(ids[side]!, count) }));
        return tableOf([...probes!.rows.columns, ...summarizeAt(context, args.window, probes!, items!)]);
      },
    };
  },
);
