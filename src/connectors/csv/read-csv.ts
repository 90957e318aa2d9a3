import type { Connector } from "../connector.js";
import { openText } from "../text/open.js";
import { nextRange, type Part } from "../text/parts.js";
import { detect } from "./detect.js";
import { FileReader } from "./file-reader.js";
import { CSV_PARAMETERS } from "./options.js";
import type { CsvPlan } from "./plan.js";

export { FACTS_KEY } from "../text/open.js";

export const readCsv: Connector<typeof CSV_PARAMETERS, CsvPlan, Part> = {
  name: "readCsv",
  description: "Delimited text as people save it, with its time column as time.",
  inputs: [],
  parameters: CSV_PARAMETERS,

  open: (args, context) => openText("readCsv", args, context, (files) => detect(args, files)),

  *run(plan, { part: { reads }, wanted, input }) {
    const pieces = input[Symbol.iterator]();
    for (let at = 0; at < reads.length; at++) {
      const reader = new FileReader(plan, reads[at]!, wanted);
      const following = reads[at + 1];
      const isForHeader = following !== undefined && following.start > 0;
      if (isForHeader) {
        reader.learnHeader(nextRange(pieces), following);
        at++;
      }
      yield* reader.read(nextRange(pieces));
    }
  },
};
