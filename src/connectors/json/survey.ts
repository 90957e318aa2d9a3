// The pass over whole JSON files that finds their types. A client runs it once, and hands the result to `readJson`.
import { tableOf } from "../../engine/columns/table.js";
import { field } from "../../engine/types/data-type.js";
import { buildColumn } from "../../engine/values/build-column.js";
import type { ByteRange, Connector } from "../connector.js";
import { openFiles } from "../text/open.js";
import { divideFiles, nextRange, type Part } from "../text/parts.js";
import { shownPath } from "../text/paths.js";
import { PieceScanner } from "../text/pieces.js";
import { scanHeads, splittingOf } from "./detect.js";
import type { Fault } from "./objects.js";
import { JSON_PARAMETERS, type JsonArguments } from "./options.js";
import { faultError, firstFault, scanObjects } from "./scan.js";
import { Shape, type ShapeJson } from "./shapes.js";

type SurveyState = Pick<JsonArguments, "encoding" | "nullValue" | "invalidCells">;

/** What one task has found. */
interface PartSurvey {
  readonly shape: ShapeJson;
  /** A fault ends its part. It is told as data, since only the earlier parts know the number of its line. */
  readonly ranges: readonly (ByteRange & { readonly lines: number; readonly fault?: Fault | undefined })[];
}

export const surveyJson: Connector<typeof JSON_PARAMETERS, SurveyState, Part> = {
  name: "surveyJson",
  description: "A row for each part of the files, with the types in it.",
  internal: true,
  inputs: [],
  parameters: JSON_PARAMETERS,

  open: (args, context) =>
    openFiles(args, context, (files) => {
      const { encoding, nullValue, invalidCells, multiLine } = args;
      const splitting = splittingOf(scanHeads(args, files));
      return {
        schema: [field("survey", "string")],
        summary: "surveyJson",
        state: { encoding, nullValue, invalidCells },
        parts: divideFiles(files, multiLine ? "none" : splitting, context),
      };
    }),

  *run({ encoding, nullValue, invalidCells }, { part: { reads }, input }) {
    const pieces = input[Symbol.iterator]();
    const shape = new Shape();
    const surveyRange = (range: ByteRange): PartSurvey["ranges"][number] => {
      const scanner = new PieceScanner(range, encoding);
      let lines = 0;
      for (const objects of scanObjects(scanner, nextRange(pieces))) {
        const fault = firstFault(objects, invalidCells);
        if (fault) return { ...range, lines, fault: { ...fault, line: lines + fault.line } };
        for (const row of objects.rows) if (row >= 0) shape.observe(objects.tokens, row, nullValue);
        lines += objects.usedLines;
      }
      return { ...range, lines };
    };
    const ranges: PartSurvey["ranges"][number][] = [];
    for (const range of reads) if (!ranges.at(-1)?.fault) ranges.push(surveyRange(range));
    // The bridge sends all of a task's bytes.
    while (!pieces.next().done);
    yield tableOf([buildColumn([JSON.stringify({ shape, ranges })], "string", "The survey")]);
  },
};

/** From the survey's rows, in their order, to the argument `surveyed`. It throws for the first bad line. */
export function mergeSurveys(rows: Iterable<string>): string {
  const whole = new Shape();
  let linesBefore = 0;
  for (const row of rows) {
    const { shape, ranges } = JSON.parse(row) as PartSurvey;
    whole.add(shape);
    for (const { path, start, end, lines, fault } of ranges) {
      if (start === 0) linesBefore = 0;
      const isPart = start > 0 || end !== undefined;
      if (fault) throw faultError(shownPath(path), `line ${linesBefore + fault.line + 1}`, fault, isPart);
      linesBefore += lines;
    }
  }
  return JSON.stringify(whole);
}
