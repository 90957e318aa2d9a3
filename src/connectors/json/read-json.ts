import type { Connector } from "../connector.js";
import { openText } from "../text/open.js";
import { nextRange, type Part } from "../text/parts.js";
import { type Origin, PieceScanner } from "../text/pieces.js";
import { type RawRows, RowConverter } from "../text/row-converter.js";
import { detect, type JsonPlan } from "./detect.js";
import type { JsonObjects } from "./objects.js";
import { JSON_PARAMETERS } from "./options.js";
import { faultError, firstFault, scanObjects } from "./scan.js";
import type { Tokens } from "./tokens.js";
import { memberCells, valueParser } from "./values.js";

export const readJson: Connector<typeof JSON_PARAMETERS, JsonPlan, Part> = {
  name: "readJson",
  description: "JSON Lines, or an array of objects, with its time column as time.",
  inputs: [],
  parameters: JSON_PARAMETERS,

  open: (args, context) => openText("readJson", args, context, (files) => detect(args, files)),

  *run(plan, { part: { reads }, wanted, input }) {
    const pieces = input[Symbol.iterator]();
    for (const range of reads) {
      const scanner = new PieceScanner(range, plan.encoding);
      const converter = new RowConverter<Tokens>(plan, range, wanted, (column, clock) =>
        valueParser(column, plan.rules, clock),
      );
      for (const objects of scanObjects(scanner, nextRange(pieces)))
        yield converter.convert(rowsOf(objects, plan, scanner.origin));
      yield* converter.finish();
    }
  },
};

function rowsOf(objects: JsonObjects, plan: JsonPlan, { path, isPart, lineName }: Origin): RawRows<Tokens> {
  const { tokens, rows, lines, faults } = objects;
  const cells = memberCells(tokens, rows, plan.members);
  return {
    store: tokens,
    length: rows.length,
    cellsOf: (source) => cells[source]!,
    nameOf: (row) => `${path}, ${lineName(lines[row]!)}`,
    checkRows(verdicts) {
      const fault = firstFault(objects, plan.invalidCells);
      if (fault) throw faultError(path, lineName(fault.line), fault, isPart);
      for (const row of faults.keys()) verdicts.drop(row);
    },
  };
}
