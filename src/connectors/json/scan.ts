import { SparkflintError } from "../../engine/errors.js";
import { msg, option } from "../../engine/wording.js";
import type { PieceScanner } from "../text/pieces.js";
import { type Fault, JsonObjects, START } from "./objects.js";

/** The objects of one range of a file. */
export function* scanObjects(scanner: PieceScanner, pieces: Iterable<Uint8Array>): Generator<JsonObjects> {
  let position = START;
  for (const { records } of scanner.scan(pieces, (texts, isLast) => new JsonObjects(texts, isLast, position))) {
    scanner.checkUtf8(records);
    position = records.position;
    yield records;
  }
}

/** The first that the option `invalidCells` does not excuse. */
export function firstFault({ faults }: JsonObjects, invalidCells: string): Fault | undefined {
  return [...faults.values()].find(({ isDroppable }) => !isDroppable || invalidCells === "error");
}

/** `isPart` says that the line is from a part of the file, which was cut between lines. */
export function faultError(
  path: string,
  lineName: string,
  { problem, isDroppable }: Fault,
  isPart: boolean,
): SparkflintError {
  const orDrop = isDroppable ? msg`, or pass ${option("invalidCells", "drop")} to drop such lines` : "";
  const ifCut = isPart ? msg` If its objects take several lines, pass ${option("multiLine", true)}.` : "";
  return new SparkflintError(
    problem.includes("than the limit") ? "TOO_LARGE" : "INVALID_VALUE",
    msg`In ${path}, ${lineName} ${problem}. Correct it, so that each row is one whole JSON object${orDrop}.${ifCut}`,
  );
}
