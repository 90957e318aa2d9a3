import { groupRows } from "../columns/groups.js";
import { encodeKeys } from "../columns/keys.js";
import { onlyColumns, sliceTable, tableOf, placeRows } from "../columns/table.js";
import { indicesOf, keyOf } from "../plan/inputs.js";
import { defineOperator } from "../plan/operator.js";
import * as p from "../plan/parameters.js";
import { stateDigest } from "../summarizers/carried.js";
import { summarizers } from "../summarizers/index.js";
import { rowsWithin, timeWordsOf } from "../time/times.js";
import { withoutClash } from "../types/schema.js";
import { timeBounds } from "../windows/bounds.js";
import { timeWindowNeeds } from "../windows/needs.js";
import { slide } from "../windows/slide.js";
import { window } from "../windows/window.js";
import { takeColumn } from "../columns/take.js";

export const summarizeWindows = defineOperator(
  "summarizeWindows",
  { window, summarizers, key: p.keyNames },
  (args, input) => {
    const key = keyOf(input, args.key, "summarizeWindows's key");
    const parts = args.summarizers(input);
    const reads = parts.flatMap((part) => part.reads);
    const digest = stateDigest(parts, key, input.length);
    const schema = [...input, ...parts.flatMap((part) => part.fields)];
    return {
      schema: withoutClash(schema, "summarizeWindows", 'Set the results apart with .prefix("name") on a summarizer.'),
      reads: (wanted) => [[...wanted.filter((index) => index < input.length), ...indicesOf(key), ...reads]],
      needs: (own) => [timeWindowNeeds(own, args.window, digest)],
      run([rows], span) {
        const [start, end] = rowsWithin(rows!, span);
        const own = sliceTable(rows!, start, end);
        const { ids, count } = encodeKeys([rows!], [key]);
        const itemGroups = groupRows(ids[0]!, count);
        const ownGroups = groupRows(ids[0]!.subarray(start, end), count);
        const carried = [...rows!.columns.keys()].slice(input.length);
        const items = placeRows(onlyColumns(rows!, [0, ...reads, ...carried]), itemGroups.positions);
        const probes = placeRows(onlyColumns(own, [0]), ownGroups.positions);
        const bounds = timeBounds(
          { times: timeWordsOf(probes), starts: ownGroups.starts },
          { times: timeWordsOf(items), starts: itemGroups.starts },
          args.window,
        );
        const results = parts.flatMap((part, index) => {
          const states = part.open(items, own.length);
          slide(states, bounds, items.columns[input.length + index]);
          return states.results().map((column) => takeColumn(column, ownGroups.positions));
        });
        return tableOf([...own.columns.slice(0, input.length), ...results]);
      },
    };
  },
);
