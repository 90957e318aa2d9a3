// A row comes out once it is final, so an operator that may wait for ever is refused before the start.
import { operatorNamed } from "../operators/index.js";
import type { Computation } from "../operators/operator.js";
import { quote, type SparkflintError } from "../errors.js";
import { invalid } from "../parameters/parameters.js";
import type { BoundSeries } from "../plan/graph.js";
import { ALL_TIME, span } from "../time/span.js";
import { typeText } from "../types/data-type.js";
import { msg } from "../wording.js";
import { needsOf } from "./needs.js";
import { isNeverOnStreams } from "../operators/stream-limits.js";

/** Refuses what the operator's declaration rules out. */
export function checkDeclaration(name: string): void {
  if (isNeverOnStreams(operatorNamed(name))) throw refusal(name);
}

/** `arePortsLive` has an entry for each input. A static one is known to its end, so it may be searched any distance. */
export function checkLookahead(name: string, operator: Computation, arePortsLive: readonly boolean[]): void {
  const needs = needsOf(operator, arePortsLive.length, span(0n, 1n));
  const isEndless = needs.some(
    (ofPort, port) => arePortsLive[port] && ofPort.some(({ span }) => span.end >= ALL_TIME.end),
  );
  if (isEndless || operator.givesAnyTimes) throw refusal(name);
}

/** A batch reads such a column as numbers and passes it on as text, which would take two copies in the state. */
export function checkNoNumbersAsText(name: string, { operator, view }: BoundSeries): void {
  const column = view.schema.find(({ type }, at) => typeText(type) !== typeText(operator!.schema[at]!.type));
  if (column) throw invalid(`${name} needs numbers, but ${quote(column.name)} is text. On a stream, cast it first.`);
}

function refusal(name: string): SparkflintError {
  const { streamLimit: limit = { reason: "A row may depend on any later one.", cure: "Run it on a batch." } } =
    operatorNamed(name);
  const call = limit.when === undefined ? (limit.calledAs ?? name) : msg`${name} ${limit.when}`;
  return invalid(msg`${call} cannot run on a stream. ${limit.reason} ${limit.cure}`);
}
