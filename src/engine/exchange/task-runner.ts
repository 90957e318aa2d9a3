import { concatTables, emptyTable, type Table, tableOf } from "../columns/table.js";
import type { Node, SourceNode } from "../plan/bind.js";
import { recurse, type Recursion } from "../recursion.js";
import { sortByTimeThen } from "../columns/sort.js";
import type { Span } from "../time/span.js";
import { sliceSpan } from "../time/rows-in-span.js";
import type { Inbox } from "./block.js";
import type { Demand } from "./job-plan.js";
import { spanKey } from "./extents.js";
import { viewOf } from "../columns/column.js";
import { reportProgress } from "../warnings.js";
import type { Digest } from "../digests/digest.js";

/** Makes rows from the blocks that one range received. */
export class RangeRunner {
  /** What came out of the inbox, and what more than one operator may ask for. */
  private readonly kept = new Map<string, Table>();
  private readonly shared = new Set<Node>();

  constructor(
    private readonly demand: Demand,
    private readonly inbox: Inbox,
    /** Turns a block of a source into its rows. */
    private readonly admit: (node: SourceNode, block: Table) => Table[],
  ) {
    const seen = new Set<Node>();
    for (const node of demand.reach.nodes) {
      for (const input of node.kind === "operator" ? node.inputs : [])
        (seen.has(input) ? this.shared : seen).add(input);
    }
  }

  /** A node's rows within a span that the range asked of it. */
  rowsOf(node: Node, span: Span): Table {
    return recurse<[Node, Span], Table>([node, span], (wanted) => this.make(...wanted));
  }

  private *make(node: Node, span: Span): Recursion<[Node, Span], Table> {
    const { reach } = this.demand;
    if (reach.isEmptyIn(node, span)) return emptyTable(node.schema.length);
    if (node.kind === "source") {
      const blocks = (): Table[] => this.inbox.take(node.id).flatMap((block) => this.admit(node, block));
      const sort = (): Table => node.source.sort(concatTables(blocks(), node.schema.length));
      return sliceSpan(this.keep(`${node.id}`, sort), span);
    }
    const key = this.shared.has(node) ? `${node.id}/${spanKey(span)}` : undefined;
    if (key && this.kept.has(key)) return this.kept.get(key)!;
    const inputs: Table[] = [];
    for (const [port, needs] of reach.needsOf(node, span).entries()) {
      const input = node.inputs[port]!;
      const parts: Table[] = [];
      for (const need of needs)
        parts.push(need.digest ? this.digestOf(need.digest, need.span) : yield [input, need.span]);
      inputs.push(concatTables(parts, input.schema.length));
    }
    reportProgress();
    const rows = node.operator.run(inputs, span);
    if (key) this.kept.set(key, rows);
    return rows;
  }

  private digestOf(digest: Digest, span: Span): Table {
    const { channel, gaps } = this.demand.carryOf(digest);
    const { slot } = gaps.get(spanKey(span))!;
    return this.keep(`${channel}/${slot}`, () => inRankOrder(this.inbox.take(channel, slot)));
  }

  private keep(key: string, make: () => Table): Table {
    if (!this.kept.has(key)) this.kept.set(key, make());
    return this.kept.get(key)!;
  }
}

/** The mergers' shares of a digest as one table, without the column of ranks that orders it. */
function inRankOrder(shares: readonly Table[]): Table {
  const ranked = concatTables(shares);
  if (ranked.length === 0) return ranked;
  const ranks = viewOf(ranked.columns.at(-1)!, Int32Array);
  return sortByTimeThen(tableOf(ranked.columns.slice(0, -1)), (a, b) => ranks[a]! - ranks[b]!);
}
