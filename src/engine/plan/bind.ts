import { SparkflintError } from "../errors.js";
import { operatorNamed } from "../operators/index.js";
import type { Schema } from "../types/schema.js";
import type { Operator } from "../operators/operator.js";
import type { Plan, Query } from "./plan.js";
import { prepareSource, type Source } from "./source.js";

export interface SourceNode {
  readonly kind: "source";
  readonly id: number;
  readonly schema: Schema;
  readonly source: Source;
  /** Which of the query's tables it reads. */
  readonly input: number;
}

export interface OperatorNode {
  readonly kind: "operator";
  readonly id: number;
  readonly schema: Schema;
  readonly operator: Operator;
  readonly inputs: readonly Node[];
}

export type Node = SourceNode | OperatorNode;

export interface BoundQuery {
  readonly root: Node;
  /** For each of the query's tables, the columns to read, with the time first. */
  readonly reads: readonly (readonly number[])[];
}

/** Every task binds and walks the whole plan, so a longer chain is more likely a loop that ran away than a wish. */
const LONGEST_CHAIN = 10_000;
/** Room for the operators that the user did not write, such as the projection under `count()`. */
const ADDED_BY_ACTIONS = 10;

/** Refuses a plan in which too many operators follow one another. */
function checkChainLength(plan: Plan): void {
  const lengths: number[] = [];
  for (const step of plan)
    lengths.push(step.kind === "source" ? 0 : 1 + Math.max(0, ...step.inputs.map((input) => lengths[input]!)));
  if (lengths.at(-1)! <= LONGEST_CHAIN + ADDED_BY_ACTIONS) return;
  throw new SparkflintError(
    "TOO_LARGE",
    `The series is a chain of more than ${LONGEST_CHAIN} operators, which is the limit. ` +
      "Break it with cache() every few thousand operators, or give one call several columns or summarizers.",
  );
}

/** Checks every call against the schemas of its inputs. Every mistake that needs no data surfaces here. */
export function bindQuery({ plan, schemas, wanted }: Query): BoundQuery {
  checkChainLength(plan);
  const nodes: Node[] = [];
  const results: Node[] = [];
  for (const step of plan) {
    if (step.kind === "source") {
      const source = prepareSource(step.options, "The source")(schemas[step.input]!);
      nodes.push({ kind: "source", id: nodes.length, schema: source.schema, source, input: step.input });
    } else {
      let inputs = step.inputs.map((index) => results[index]!);
      for (const operator of operatorNamed(step.operator).prepare(step.args)(inputs.map(({ schema }) => schema))) {
        nodes.push({ kind: "operator", id: nodes.length, schema: operator.schema, operator, inputs });
        inputs = nodes.slice(-1);
      }
    }
    results.push(nodes.at(-1)!);
  }
  const root = nodes.at(-1)!;
  return { root, reads: columnsToRead([[root, wanted ?? root.schema.keys()]]) };
}

/** For each table under these nodes, the columns that it takes to make these of theirs. */
export function columnsToRead(results: readonly (readonly [Node, Iterable<number>])[]): number[][] {
  const nodes = nodesUnder(...results.map(([node]) => node));
  const wanted = new Map(nodes.map((node) => [node, new Set([0])]));
  const want = (node: Node, columns: Iterable<number>): void => {
    for (const column of columns) wanted.get(node)!.add(column);
  };
  for (const [node, columns] of results) want(node, columns);
  const reads: number[][] = [];
  for (const node of nodes.toReversed()) {
    const own = [...wanted.get(node)!].sort((a, b) => a - b);
    if (node.kind === "source") reads[node.input] = node.source.reads(own);
    else node.operator.reads(own).forEach((columns, port) => want(node.inputs[port]!, columns));
  }
  return reads;
}

/** The nodes that the given ones depend on, themselves included, with inputs before their users. */
export function nodesUnder(...roots: readonly Node[]): Node[] {
  const found = new Set<Node>(roots);
  for (const node of found) if (node.kind === "operator") node.inputs.forEach((input) => found.add(input));
  return [...found].sort((a, b) => a.id - b.id);
}

export function sourcesUnder(...roots: readonly Node[]): SourceNode[] {
  return nodesUnder(...roots).filter((node) => node.kind === "source");
}
