// `explain()`: a line for each call with its arguments, and then the backend's plan.
import { holdsMeasures, type Measure, type TaskMeasures } from "../../engine/measures.js";
import * as p from "../../engine/parameters/parameters.js";
import { recurse } from "../../engine/recursion.js";
import type { Backend } from "../backend/backend.js";
import type { AnyNode, TableNode } from "../backend/nodes.js";
import { type Line, type Listed, Listing } from "./listing.js";
import { type ActionOptions, splitActionOptions } from "./options.js";

export interface ExplainOptions extends ActionOptions {
  /** Runs the query, and adds each operator's rows in and out, its share of their time, and what a join matched. */
  readonly analyze?: boolean;
}

export async function explain(backend: Backend, table: TableNode, options: unknown): Promise<string> {
  const [control, { analyze }] = splitActionOptions(options, "explain", backend.onWarning, table);
  const analyzes = p.flag.parse(analyze ?? false, "explain's analyze");
  const plan = await backend.explain(table, control);
  const listing = new Listing(backend);
  const tagged = recurse<AnyNode, Listed>(table, (node) => listing.visit(node)).tagged as TableNode;
  if (!analyzes)
    return listing.lines.length > 1 ? `${listing.lines.map(({ text }) => text).join("\n")}\n\n${plan}` : plan;

  const { rows, measures } = await measure(backend, tagged, control);
  const millis = [...measures.values()].reduce((sum, one) => sum + one.millis, 0);
  const lines = listing.lines.map((line) => {
    const measured = measureOf(line, measures);
    return measured ? `${line.text}\n    ${measureText(measured, millis)}` : line.text;
  });
  const total = `${rows} ${rows === 1 ? "row" : "rows"}. The operators took ${Math.round(millis)} ms in the workers.`;
  return `${lines.join("\n")}\n${total}\n\n${plan}`;
}

/** The first step of a call takes its rows, and the last gives them. A step may read one input in two ways. */
function measureOf({ steps, inputCount }: Line, measures: ReadonlyMap<number, Measure>): Measure | undefined {
  const measured = steps.flatMap((step) => measures.get(step) ?? []);
  if (measured.length === 0) return undefined;
  const millis = measured.reduce((sum, one) => sum + one.millis, 0);
  return { ...measured.at(-1)!, rowsIn: measured[0]!.rowsIn.slice(0, inputCount), millis };
}

async function measure(
  backend: Backend,
  table: TableNode,
  control: ActionOptions,
): Promise<{ rows: number; measures: Map<number, Measure> }> {
  const tasks = new Map<string, TaskMeasures>();
  const onWarning: Backend["onWarning"] = (warning) => {
    if (!holdsMeasures(warning)) return control.onWarning?.(warning);
    const task = JSON.parse(warning.message) as TaskMeasures;
    tasks.set(`${task.job} ${task.task}`, task);
  };
  const listening = { ...control, onWarning };
  let rows = 0;
  if (backend.compute) rows = await backend.compute(table, listening);
  else for await (const batch of backend.stream(table, listening)) rows += batch.rows.length;
  return { rows, measures: totals([...tasks.values()]) };
}

/** A call that two jobs have run has taken the time of both, and made its rows once. */
function totals(tasks: readonly TaskMeasures[]): Map<number, Measure> {
  const ofJobs = new Map<number, Map<number, Measure>>();
  for (const { job, byCall } of tasks) {
    for (const [id, measured] of Object.entries(byCall)) {
      const byJob = ofJobs.get(Number(id)) ?? new Map<number, Measure>();
      const known = byJob.get(job);
      ofJobs.set(Number(id), byJob.set(job, known ? combined(known, measured, (a, b) => a + b) : measured));
    }
  }
  return new Map(
    Array.from(ofJobs, ([id, byJob]) => [id, [...byJob.values()].reduce((a, b) => combined(a, b, Math.max))]),
  );
}

function combined(a: Measure, b: Measure, rows: (a: number, b: number) => number): Measure {
  return {
    rowsIn: a.rowsIn.map((count, input) => rows(count, b.rowsIn[input]!)),
    rowsOut: rows(a.rowsOut, b.rowsOut),
    millis: a.millis + b.millis,
    probed: rows(a.probed, b.probed),
    matched: rows(a.matched, b.matched),
  };
}

function measureText({ rowsIn, rowsOut, millis, probed, matched }: Measure, allMillis: number): string {
  const parts = [
    ...(rowsIn.length > 0 ? [`rows in: ${rowsIn.join(" and ")}`] : []),
    `rows out: ${rowsOut}`,
    `time: ${percent(millis, allMillis)}`,
    ...(probed > 0 ? [`matched: ${percent(matched, probed)}`] : []),
  ];
  return parts.join(", ");
}

/** Only none is 0%, and only all is 100%. */
function percent(part: number, whole: number): string {
  if (part === 0 || part === whole) return part === 0 ? "0%" : "100%";
  return `${Math.min(99.9, Math.max(0.1, Math.round((1000 * part) / whole) / 10))}%`;
}
