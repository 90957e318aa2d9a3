// Measures the calls of a job. Tasks compute some rows twice, as margins and in several passes, so each span of a node
// is counted by the first step that computes it. Every worker plans the same steps, and so agrees on which that is.
import { hashBytes } from "../columns/hash-tables.js";
import type { Table } from "../columns/table.js";
import type { Digest } from "../digests/digest.js";
import type { JobPlan, Pass } from "../exchange/job-plan.js";
import { type Goal, planTask, type Step } from "../exchange/task-plan.js";
import { asWarning, type Measure } from "../measures.js";
import type { BoundSeries, Node } from "../plan/graph.js";
import { currentTask, inTask } from "../task-context.js";
import { rowsWithin } from "../time/rows-in-span.js";
import { intersect, isEmpty, span, type Span, union } from "../time/span.js";

/** The nodes that make a call's inputs and its result, and those that do its work. */
interface Call {
  readonly id: number;
  readonly inputs: readonly Node[];
  readonly result: Node;
  readonly nodes: readonly Node[];
}

/** For each node, the spans that one task counts. */
type Claims = Map<Node, Span[]>;

export class JobMeter {
  private readonly claims = new Map<Pass, Map<number, Claims>>();
  private readonly readers = new Map<Digest, Node>();

  private constructor(
    plan: JobPlan,
    private readonly calls: readonly Call[],
    private readonly job: number,
  ) {
    const counted = new Map<Node, Span[]>();
    plan.passes.forEach((pass, depth) => {
      const byRange = new Map<number, Claims>();
      this.claims.set(pass, byRange);
      for (const range of depth === 0 ? plan.resultRanges : plan.ranges.keys()) {
        const goals = depth === 0 ? [plan.resultGoal(range)] : pass.makes.flatMap((route) => route.goalIn(range) ?? []);
        byRange.set(range, this.claim(plan, goals, counted));
      }
    });
  }

  /** Undefined where no call is measured. `spec` is whatever the job was made from. */
  static of(plan: JobPlan, spec: unknown): JobMeter | undefined {
    const calls = measuredCalls(plan.extents.query.series);
    if (calls.length === 0) return undefined;
    const bytes = new TextEncoder().encode(JSON.stringify(spec));
    return new JobMeter(plan, calls, hashBytes(bytes, 0, bytes.length));
  }

  forTask(stage: number, pass: Pass, partition: number): TaskMeter {
    const claims = this.claims.get(pass)?.get(partition) ?? new Map<Node, Span[]>();
    return new TaskMeter(this.calls, claims, this.readers, { job: this.job, task: `${stage} ${partition}` });
  }

  private claim(plan: JobPlan, goals: readonly Goal[], counted: Map<Node, Span[]>): Claims {
    const claims: Claims = new Map();
    for (const { node, span: computed, needs } of planTask(plan.extents, goals)) {
      const known = counted.get(node) ?? [];
      claims.set(node, [...(claims.get(node) ?? []), ...without(computed, known)]);
      counted.set(node, union([...known, computed]));
      for (const { digest } of needs.flat()) if (digest) this.readers.set(digest, node);
    }
    return claims;
  }
}

interface Tally {
  rows: number;
  millis: number;
  probed: number;
  matched: number;
}

export class TaskMeter {
  private readonly tallies = new Map<Node, Tally>();

  constructor(
    private readonly calls: readonly Call[],
    private readonly claims: Claims,
    private readonly readers: ReadonlyMap<Digest, Node>,
    private readonly names: { readonly job: number; readonly task: string },
  ) {}

  observe({ node, span: computed }: Step, run: () => void, rowsOf: (node: Node) => Table): void {
    const tally = this.tallyOf(node);
    const tests: ((row: number) => boolean)[] = [];
    const started = performance.now();
    inTask({ onMatches: (test) => tests.push(test) }, run);
    tally.millis += performance.now() - started;
    for (const claim of this.claims.get(node) ?? []) {
      const part = intersect(claim, computed);
      if (isEmpty(part)) continue;
      const rows = rowsOf(node);
      // The rows of a whole step may have any times.
      const [start, end] =
        part.begin === computed.begin && part.end === computed.end ? [0, rows.length] : rowsWithin(rows, part);
      tally.rows += end - start;
      if (tests.length > 0 && node.kind === "operator") countMatches(tally, rowsOf(node.inputs[0]!.base), part, tests);
    }
  }

  /** Making and merging a digest counts as the work of the call that needs it. */
  *timed<Item>(digest: Digest, work: Iterator<Item>): Generator<Item, void> {
    const tally = this.tallyOf(this.readers.get(digest)!);
    for (;;) {
      const started = performance.now();
      const step = work.next();
      tally.millis += performance.now() - started;
      if (step.done) return;
      yield step.value;
    }
  }

  report(): void {
    const measures = this.calls.map(({ id, inputs, result, nodes }): [number, Measure] => {
      const total = (name: keyof Tally): number => nodes.reduce((sum, node) => sum + this.tallyOf(node)[name], 0);
      const rowsIn = inputs.map((node) => this.tallyOf(node).rows);
      const rowsOut = this.tallyOf(result).rows;
      return [id, { rowsIn, rowsOut, millis: total("millis"), probed: total("probed"), matched: total("matched") }];
    });
    currentTask().reporter?.warn(asWarning({ ...this.names, byCall: Object.fromEntries(measures) }));
  }

  private tallyOf(node: Node): Tally {
    if (!this.tallies.has(node)) this.tallies.set(node, { rows: 0, millis: 0, probed: 0, matched: 0 });
    return this.tallies.get(node)!;
  }
}

/** A join that matches each column by itself has several tests. */
function countMatches(tally: Tally, left: Table, part: Span, tests: readonly ((row: number) => boolean)[]): void {
  const [start, end] = rowsWithin(left, part);
  tally.probed += end - start;
  for (let row = start; row < end; row++) if (tests.some((isMatched) => isMatched(row))) tally.matched++;
}

/** One call may be several operators, of which the last gives its result. */
function measuredCalls(series: readonly BoundSeries[]): Call[] {
  const byId = new Map<number, BoundSeries[]>();
  for (const one of series) {
    const id = one.operator?.measuredAs;
    if (id !== undefined) byId.set(id, [...(byId.get(id) ?? []), one]);
  }
  return Array.from(byId, ([id, members]) => {
    // The last operator lists the call's inputs in their order, where it reads them all.
    const outer = members.toReversed().flatMap(({ inputs }) => inputs.filter((input) => !members.includes(input)));
    return {
      id,
      inputs: (members.length > 1 ? [...new Set(outer)] : outer).map(({ view }) => view.base),
      result: members.at(-1)!.view.base,
      nodes: members.flatMap(({ node }) => node ?? []),
    };
  });
}

/** What is left of a span without others, which are apart and in order. */
function without(whole: Span, others: readonly Span[]): Span[] {
  const begins = [whole.begin, ...others.map(({ end }) => end)];
  const gaps = begins.map((begin, at) => intersect(whole, span(begin, others[at]?.begin ?? whole.end)));
  return gaps.filter((gap) => !isEmpty(gap));
}
