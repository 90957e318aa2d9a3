// What a stream learns from an operator's `needs`: how far its rows are final, and how to meet each need.
import { concatTables, type Table } from "../columns/table.js";
import type { FrameDigest, MergingDigest, Need } from "../digests/digest.js";
import type { Computation } from "../operators/operator.js";
import { ALL_TIME, boundsOf, intersect, isEmpty, larger, smaller, span, type Span } from "../time/span.js";
import { inNumberedOrder, withRowNumbers } from "../digests/numbering.js";

/** The rows of one input of an operator. */
export interface Port {
  /** All rows before this time are there. */
  readonly until: bigint;
  rowsIn(within: Span): Table;
  /** Without it, the digest is made from all of the span's rows. */
  digestOf?(digest: MergingDigest, within: Span): Table;
}

/** For each input, the needs that are not empty. */
export function needsOf(operator: Computation, ports: number, served: Span): Need[][] {
  const needs = operator.needs?.(served) ?? Array.from({ length: ports }, () => [{ span: served }]);
  return needs.map((ofPort) =>
    ofPort.map((need) => ({ ...need, span: intersect(need.span, ALL_TIME) })).filter(({ span }) => !isEmpty(span)),
  );
}

/** The end of the longest span from `begin` of which the ports hold all that it needs. */
export function finalUntil(operator: Computation, ports: readonly Port[], begin: bigint): bigint {
  const isFinal = (end: bigint): boolean =>
    end <= begin ||
    (end <= ALL_TIME.end &&
      needsOf(operator, ports.length, span(begin, end)).every((needs, port) =>
        needs.every((need) => need.span.end <= ports[port]!.until),
      ));
  // The answer is mostly near the inputs' ends, so the search widens from there.
  const guess = larger(begin, ports.map(({ until }) => until).reduce(smaller));
  let [final, notFinal] = [guess, guess + 1n];
  for (let stride = 1n; isFinal(notFinal); stride *= 2n) [final, notFinal] = [notFinal, notFinal + stride];
  for (let stride = 1n; !isFinal(final); stride *= 2n) [final, notFinal] = [final - stride, final];
  while (notFinal - final > 1n) {
    const middle = (final + notFinal) / 2n;
    if (isFinal(middle)) final = middle;
    else notFinal = middle;
  }
  return final;
}

/** The table that `run` takes for one input. */
export function meetNeeds(needs: readonly Need[], port: Port, served: Span, width: number): Table {
  const parts = needs.map(({ span: within, digest }) => {
    if (!digest) return port.rowsIn(within);
    if ("open" in digest) return frameDigest(digest, port, within, served);
    return port.digestOf?.(digest, within) ?? reduced(digest, port.rowsIn(within));
  });
  return concatTables(parts, width);
}

/** A digest is never made of no rows. */
export function reduced(digest: MergingDigest | FrameDigest, rows: Table): Table {
  return rows.length === 0 ? rows : digest.reduce(rows);
}

/** As the exchange makes it, with the served span as one piece and each side of it as another. */
function frameDigest(digest: FrameDigest, port: Port, within: Span, served: Span): Table {
  const bounds = boundsOf([within, served]);
  const pieces = bounds.slice(1).map((end, at) => reduced(digest, port.rowsIn(span(bounds[at]!, end))));
  const digests = concatTables(pieces.filter(({ length }) => length > 0));
  if (digests.length === 0) return digests;
  return inNumberedOrder(digest.open(withRowNumbers(digests))(served));
}
