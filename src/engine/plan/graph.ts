// A bound plan is a graph of the nodes that compute something. A column that an operator only passes on is read from
// the node that computed it, so the operator runs only where one of its own columns is wanted.
import type { Computation, Operator } from "../operators/operator.js";
import type { Schema } from "../types/schema.js";
import { type ColumnSet, columnSet, columnsIn, TIME_COLUMN } from "./column-set.js";
import type { Inherited } from "./partitioning.js";
import type { Source } from "./source.js";

export type Node = SourceNode | OperatorNode;

export interface SourceNode {
  readonly kind: "source";
  /** Binding narrows it to the times that are needed. */
  source: Source;
  /** Which of the query's tables it reads. */
  readonly input: number;
  /** Set for a table without time, which every range gets whole. */
  readonly isBroadcast?: boolean;
}

export class OperatorNode {
  readonly kind = "operator";
  /** Planning asks the same question for every range. */
  private readonly reads = new Map<ColumnSet, ColumnSet[]>();

  constructor(
    readonly operator: Computation,
    readonly inputs: readonly View[],
  ) {}

  /** For each input, the columns that it takes to make these of the node's. */
  columnsRead(columns: ColumnSet): ColumnSet[] {
    let reads = this.reads.get(columns);
    if (!reads) {
      reads = this.operator.reads(columnsIn(columns)).map(columnSet);
      this.reads.set(columns, reads);
    }
    return reads;
  }
}

/** Where a column is computed: the node, and the column's position there. */
export interface Origin {
  readonly node: Node;
  readonly column: number;
}

/** A series as its lineage: an origin for each column. All of its origins have the same rows. */
export class View {
  private readonly nodes = new Map<ColumnSet, Map<Node, ColumnSet>>();

  constructor(
    readonly schema: Schema,
    readonly origins: readonly Origin[],
  ) {}

  /** The node that decides which rows there are, and their times. */
  get base(): Node {
    return this.origins[0]!.node;
  }

  /** The nodes that compute these columns, each with the columns that it contributes. */
  nodesFor(columns: ColumnSet): ReadonlyMap<Node, ColumnSet> {
    let nodes = this.nodes.get(columns);
    if (!nodes) {
      nodes = new Map();
      for (const index of columnsIn(columns)) {
        const { node, column } = this.origins[index]!;
        nodes.set(node, (nodes.get(node) ?? TIME_COLUMN) | columnSet([column]));
      }
      this.nodes.set(columns, nodes);
    }
    return nodes;
  }
}

/** One series of a plan: a source, or an operator's result. */
export interface BoundSeries {
  readonly view: View;
  readonly operator?: Operator;
  readonly inputs: readonly BoundSeries[];
  /** A projection has none. */
  readonly node: Node | undefined;
  readonly ranges?: Inherited<number> | undefined;
  readonly partitions?: Inherited<number> | undefined;
}

/** The nodes that a node reads to make these of its columns, each with the columns read. A node may come twice. */
export function nodesReadBy(node: Node, columns: ColumnSet): [Node, ColumnSet][] {
  if (node.kind === "source") return [];
  return node.columnsRead(columns).flatMap((read, port) => [...node.inputs[port]!.nodesFor(read)]);
}
