import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { stateDigest } from "../digests/state-digest.js";
import { summarizeGroups } from "../aggregation/contexts.js";
import { summarizers } from "../summarizers/index.js";
import { ALL_TIME, isEmpty, NO_TIME, span } from "../time/span.js";
import { grouped } from "./summarize-groups.js";

const SUMMARIZE = {
  name: "summarize",
  description: "One summary for each key, at time 0.",
  inputs: ["series"],
  parameters: { summarizers, key: p.keyNames },
};

export const summarize = defineOperator(SUMMARIZE, (args, input) => {
  const context = grouped("summarize", input, args.summarizers(input), args.key);
  const digest = stateDigest(context);
  return {
    ...context,
    extent: ([extent]) => (isEmpty(extent!) ? NO_TIME : span(0n, 1n)),
    needs: () => [[{ span: ALL_TIME, digest }]],
    run: ([rows]) => summarizeGroups(context, rows!, new BigInt64Array(rows!.length)),
  };
});
