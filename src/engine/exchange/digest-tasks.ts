// A digest's three stations: a range makes it, a merger answers the requests, and the range that asked receives it.
import { groupRows } from "../columns/groups.js";
import { hashKeys } from "../columns/keys.js";
import { concatTables, scatterRows, sliceTable, type Table } from "../columns/table.js";
import type { FrameDigest, MergingDigest } from "../digests/digest.js";
import { sliceSpan } from "../time/rows-in-span.js";
import { ascending, countBefore, widthOf } from "../time/span.js";
import { encodeBlock, type Inbox, type Output } from "./block.js";
import type { DigestRequest, DigestRoute } from "./digest-route.js";
import { MergeTree } from "./merge-tree.js";
import { inNumberedOrder, withRowNumbers } from "../digests/numbering.js";

/** In a range: digests each of its pieces from `rows`, and hash-partitions the digests by key among the mergers. */
export function* sendPieces(route: DigestRoute, rows: Table, range: number, mergers: number): Generator<Output, void> {
  const { channel, digest } = route;
  for (const { index, span } of route.piecesByRange.get(range)!) {
    const within = sliceSpan(rows, span);
    if (within.length === 0) continue;
    const reduced = digest.reduce(within);
    // Rows of one time may go to different mergers. Each takes its row number along, which restores their order.
    const numbered = withRowNumbers(reduced);
    const { positions, starts } = groupRows(hashKeys(reduced, digest.key, mergers), mergers);
    const byMerger = scatterRows(numbered, positions);
    for (let target = 0; target < mergers; target++) {
      const share = sliceTable(byMerger, starts[target]!, starts[target + 1]!);
      if (share.length > 0) yield { target, bytes: encodeBlock({ channel, sender: range, index }, share) };
    }
  }
}

/** In a merger: answers every request for its share of the keys, and sends the answer to the ranges that asked. */
export function* answerRequests(route: DigestRoute, inbox: Inbox, merger: number): Generator<Output, void> {
  const { channel, digest } = route;
  const answer = "merge" in digest ? mergedAnswers(route, digest, inbox) : frameAnswers(route, digest, inbox);
  // In this order each request for a whole past holds the one before it, which the merge tree makes use of.
  const shortestFirst = route.requests.sort((a, b) => ascending(widthOf(a.span), widthOf(b.span)));
  for (const request of shortestFirst) {
    const rows = answer(request);
    if (!rows || rows.length === 0) continue;
    const bytes = encodeBlock({ channel, sender: merger, index: request.index }, rows);
    for (const target of request.ranges) yield { target, bytes };
  }
}

type Answers = (request: DigestRequest) => Table | undefined;

function mergedAnswers({ channel, pieces }: DigestRoute, digest: MergingDigest, inbox: Inbox): Answers {
  const tree = new MergeTree(digest, (piece) => inbox.take(channel, piece)[0]?.rows);
  const begins = pieces.map(({ span }) => span.begin);
  return ({ span }) => tree.between(countBefore(begins, span.begin), countBefore(begins, span.end));
}

function frameAnswers({ channel, pieces }: DigestRoute, digest: FrameDigest, inbox: Inbox): Answers {
  const digests = concatTables(pieces.flatMap(({ index }) => inbox.take(channel, index).map(({ rows }) => rows)));
  if (digests.length === 0) return () => undefined;
  const digestFor = digest.open(digests);
  return ({ served }) => digestFor(served);
}

/** In the range that asked: the mergers' shares as one table in time order, without the row numbers. */
export function receiveDigest({ channel }: DigestRoute, { index }: DigestRequest, inbox: Inbox): Table {
  const numbered = concatTables(inbox.take(channel, index).map(({ rows }) => rows));
  return numbered.length === 0 ? numbered : inNumberedOrder(numbered);
}
