// The lines of `explain()`: the calls under a table, each once, with inputs before their readers.
import type { Recursion } from "../../engine/recursion.js";
import type { Backend } from "../backend/backend.js";
import { type AnyNode, asTable, type SeriesNode } from "../backend/nodes.js";
import { completesCall, preparesCall } from "../backend/steps.js";
import { callText } from "../output/call-text.js";

export interface Line {
  readonly text: string;
  readonly inputCount: number;
  /** The numbers under which the call's steps are measured, in the order in which they run. */
  readonly steps: number[];
}

export interface Listed {
  /** The number of the line that makes the node's rows. */
  readonly line: number;
  /** A copy in which each step has its number. */
  readonly tagged: AnyNode;
  /** Steps that belong to the line of the node's reader. */
  readonly preparing?: readonly number[] | undefined;
}

/** The members by which a node that is no call has its one input. */
const LINKS = ["table", "series", "input"] as const;

export class Listing {
  readonly lines: Line[] = [];
  private readonly listed = new Map<AnyNode, Listed>();
  private stepCount = 0;

  constructor(private readonly backend: Backend) {}

  *visit(node: AnyNode): Recursion<AnyNode, Listed> {
    if (!this.listed.has(node)) this.listed.set(node, yield* this.list(node));
    return this.listed.get(node)!;
  }

  private *list(node: AnyNode): Recursion<AnyNode, Listed> {
    if (this.backend.isCached(isSeries(node) ? asTable(node) : node))
      return { line: this.add("cached", 0, []), tagged: node };
    if (node.kind === "call") {
      const inputs: Listed[] = [];
      for (const input of node.inputs) inputs.push(yield input);
      // A plan that reads a series repeats its setting of partitions, which would then count twice.
      const isSetting = ["repartition", "coalesce"].includes(node.operator);
      return this.step(node, inputs, (measuredAs) => ({
        ...node,
        args: isSetting ? node.args : { ...node.args, measuredAs },
        inputs: inputs.map(({ tagged }) => tagged as SeriesNode),
      }));
    }
    const link = LINKS.find((name) => (node as Partial<Record<string, unknown>>)[name] instanceof Object);
    if (link === undefined) return this.step(node, [], () => node);
    const below = (node as unknown as Record<typeof link, AnyNode>)[link];
    const input: Listed = yield below;
    // What is untouched stays the same object, by which a backend knows a statement that has run.
    const copy = input.tagged === below ? node : ({ ...node, [link]: input.tagged } as AnyNode);
    if (node.kind !== "sql" && node.kind !== "connector") return { ...input, tagged: copy };
    return this.step(node, [input], (measuredAs) => (node.kind === "sql" ? { ...copy, measuredAs } : copy));
  }

  private step(node: AnyNode, inputs: readonly Listed[], tag: (step: number) => AnyNode): Listed {
    const step = ++this.stepCount;
    const [first, tagged] = [inputs[0], tag(step)];
    if (preparesCall(node)) return { line: first!.line, tagged, preparing: [step] };
    if (completesCall(node)) {
      this.lines[first!.line - 1]!.steps.push(step);
      return { line: first!.line, tagged };
    }
    const inputLines = inputs.map(({ line }) => line);
    return { line: this.add(callText(node, inputLines), inputs.length, [...(first?.preparing ?? []), step]), tagged };
  }

  /** Gives the line's number. */
  private add(text: string, inputCount: number, steps: number[]): number {
    return this.lines.push({ text: `#${this.lines.length + 1} ${text}`, inputCount, steps });
  }
}

function isSeries(node: AnyNode): node is SeriesNode {
  return node.kind === "call" || node.kind === "source" || "step" in node;
}
