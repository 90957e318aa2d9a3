import { encodeKeys } from "../columns/keys.js";
import { tableOf } from "../columns/table.js";
import { KNOWN_AT, knownAtColumn, timeReading } from "../joins/time-columns.js";
import { columnIndices, joinKeyColumns } from "../parameters/input-columns.js";
import { allColumns, defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { PREFIX_CURE } from "../summarizers/combinators.js";
import { summarizers } from "../summarizers/index.js";
import { columnsRead } from "../aggregation/aggregate.js";
import { withoutClash } from "../types/schema.js";
import { window } from "../windows/window.js";
import { msg, option } from "../wording.js";
import { WindowedAggregate } from "./frames.js";
import { byJoinKey, byWidenedJoinKey } from "./filters.js";
import { COUNTS_LATER_ROWS } from "./stream-limits.js";

export const windowJoin = defineOperator(
  {
    name: "windowJoin",
    description: "Adds to each left row a summary of the right rows in its window.",
    inputs: ["left", "right"],
    streamLimit: COUNTS_LATER_ROWS,
    columnsFrom: "right",
    parameters: { window, summarizers, key: p.keyNames, knownAt: KNOWN_AT, rightTimes: timeReading },
  },
  (args, left, right) => {
    const keys = joinKeyColumns(left, right, args.key, "windowJoin");
    const aggregate = args.summarizers(right);
    if (args.knownAt !== undefined && args.window.kind !== "time")
      throw p.invalid(msg`With ${option("knownAt")}, windowJoin cannot count rows. Give it a window of time.`);
    const known =
      args.knownAt === undefined ? undefined : knownAtColumn(right, args.knownAt, args.rightTimes, "windowJoin");
    const windowed = new WindowedAggregate({ aggregate, key: keys[1], width: right.length }, args.window, true, known);
    const rightReads = [...columnIndices(keys[1]), ...columnsRead(aggregate), ...(known ? [known.index] : [])];
    return {
      schema: withoutClash([...left, ...aggregate.fields], "windowJoin", PREFIX_CURE),
      passThrough: allColumns(left),
      filters: [allColumns(left), byJoinKey(keys)],
      streamFilters: [allColumns(left), byWidenedJoinKey(keys)],
      reads: () => [columnIndices(keys[0]), rightReads],
      needs: (served) => [[{ span: served }], windowed.needs(served)],
      run(inputs, served) {
        const { ids, count } = encodeKeys(inputs, keys);
        const [probes, items] = inputs.map((rows, side) => ({ rows, keys: ids[side]! }));
        return tableOf([...probes!.rows.columns, ...windowed.summarize(probes!, items!, count, served)]);
      },
    };
  },
);
