// Runs the operators of one bucket on the rows that have become final.
import { emptyTable, pickColumns, type Table } from "../columns/table.js";
import type { Computation } from "../operators/operator.js";
import type { BoundSeries, SourceNode } from "../plan/graph.js";
import { extentOf, sliceSpan } from "../time/rows-in-span.js";
import { ALL_TIME, intersect, isEmpty, span, type Span } from "../time/span.js";
import { withNanosecondTime } from "../types/schema.js";
import { reportProgress } from "../warnings.js";
import { type Flow, History } from "./history.js";
import type { OperatorNotes, Store } from "./manifest.js";
import { finalUntil, meetNeeds, needsOf, type Port } from "./needs.js";
import type { StreamPlan } from "./stream-plan.js";

export interface StepState {
  readonly store: Store;
  readonly operators: Readonly<Record<string, OperatorNotes>>;
  /** Whether the stored digests are of this very code. */
  readonly isSameBuild: boolean;
  readonly pageBytes: number;
}

export class OperatorRun {
  /** What the next batch goes on from. */
  readonly notes: Record<string, OperatorNotes> = {};
  private readonly flows = new Map<BoundSeries, Flow>();
  private readonly wholes = new Map<BoundSeries, Table>();

  /** `sources` has the whole of each static table, and the new final rows of each stream. */
  constructor(
    private readonly plan: StreamPlan,
    private readonly state: StepState,
    private readonly sources: ReadonlyMap<SourceNode, Flow>,
  ) {}

  result(): Flow {
    for (const [series, name] of this.plan.live) this.flows.set(series, this.flowOf(series, name));
    return this.flows.get(this.plan.series.at(-1)!)!;
  }

  private flowOf(series: BoundSeries, name: string): Flow {
    const { node, operator, inputs } = series;
    if (node?.kind === "source") return this.sources.get(node)!;
    if (node) return this.advance(series, node.operator, name);
    const { rows, until } = this.flows.get(inputs[0]!)!;
    return { rows: projected(rows, operator!.passThrough as readonly number[]), until };
  }

  private advance(series: BoundSeries, operator: Computation, name: string): Flow {
    const { store, operators, isSameBuild, pageBytes } = this.state;
    const stored = operators[name];
    const histories = series.inputs.map((input, port) => {
      const flow = this.flows.get(input);
      const schema = withNanosecondTime(input.view.schema);
      const place = { name: `${name}/${port}`, operator, port, ports: series.inputs.length, schema };
      return flow && new History(store, place, stored?.inputs[port], flow, pageBytes);
    });
    if (!isSameBuild) for (const history of histories) history?.forgetDigests();
    const ports = histories.map((history, port) => history ?? this.staticPort(series.inputs[port]!));
    // It throws if the operator would move a row out of range.
    operator.extent?.(series.inputs.map((input) => extentOf(this.flows.get(input)?.rows ?? emptyTable(1))));

    const begin = stored ? BigInt(stored.until) : ALL_TIME.begin;
    const until = finalUntil(operator, ports, begin);
    const rows = runOperator(series, operator, ports, span(begin, until));
    this.notes[name] = { until: String(until), inputs: histories.map((history) => history?.settle(until) ?? {}) };
    return { rows, until };
  }

  private staticPort(series: BoundSeries): Port {
    const { node, inputs } = series;
    // A clock makes only the ticks that are asked for.
    const isGenerated = node?.kind === "operator" && inputs.length === 0;
    const rowsIn = (within: Span): Table =>
      isGenerated
        ? runOperator(series, node.operator, [], intersect(within, node.operator.extent?.([]) ?? ALL_TIME))
        : sliceSpan(this.wholeOf(series), within);
    return { until: ALL_TIME.end, rowsIn };
  }

  private wholeOf(series: BoundSeries): Table {
    if (!this.wholes.has(series)) this.wholes.set(series, this.compute(series));
    return this.wholes.get(series)!;
  }

  private compute(series: BoundSeries): Table {
    const { node, operator, inputs } = series;
    if (node?.kind === "source") return this.sources.get(node)!.rows;
    const ports = inputs.map((input) => this.staticPort(input));
    if (node) return runOperator(series, node.operator, ports, ALL_TIME);
    return projected(ports[0]!.rowsIn(ALL_TIME), operator!.passThrough as readonly number[]);
  }
}

function projected(rows: Table, columns: readonly number[]): Table {
  return { length: rows.length, columns: pickColumns(rows, columns) };
}

/** All columns of the rows of a span. */
function runOperator({ inputs }: BoundSeries, operator: Computation, ports: readonly Port[], served: Span): Table {
  const { schema, passThrough } = operator;
  if (isEmpty(served)) return emptyTable(schema.length);
  const own = passThrough && ports[0]!.rowsIn(served);
  if (own?.length === 0) return emptyTable(schema.length);
  const tables = needsOf(operator, ports.length, served).map((needs, port) =>
    meetNeeds(needs, ports[port]!, served, inputs[port]!.view.schema.length),
  );
  reportProgress();
  const made = operator.run(tables, served);
  const columns = schema.map((_, at) =>
    passThrough?.[at] === undefined ? made.columns[at]! : own!.columns[passThrough[at]]!,
  );
  return { length: made.length, columns };
}
