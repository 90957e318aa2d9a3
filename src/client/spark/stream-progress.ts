// Spark's progress of one batch holds the observed metrics of each of our steps. Here they become one report.
import { smaller } from "../../engine/time/span.js";
import type { Warning } from "../../engine/warnings.js";
import type { StreamProgress } from "../backend/streams.js";

/** The bridge's `StepColumns.Metrics`. Those of a batch in which no step ran are null. */
interface StepMetrics {
  readonly watermark: number | string | null;
  readonly finalUntil: number | string | null;
  readonly inputRows: number | null;
  readonly lateRows: number | null;
  readonly aheadRows: number | null;
  readonly invalidRows: number | null;
  readonly stateBytes: number | null;
  readonly waitingFor: string | null;
  /** Each is a list, as JSON. */
  readonly warnings: readonly string[];
}

/** A row, as Spark's Connect server writes it. */
interface SparkRow {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly values: readonly unknown[];
}

interface SparkProgress {
  readonly batchId: number;
  readonly observedMetrics?: Readonly<Record<string, SparkRow | StepMetrics>>;
}

const STEP_NAME = /^sparkflint-\d+$/;
const TEXT_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;

/** Undefined for a trigger that found no rows. */
export function batchOf(json: string): { progress: StreamProgress; warnings: Warning[] } | undefined {
  // A double cannot hold nanoseconds.
  const exact = json.replace(TEXT_OR_NUMBER, (token) => (/^-?\d{16,}$/.test(token) ? `"${token}"` : token));
  const { batchId, observedMetrics = {} } = JSON.parse(exact) as SparkProgress;
  // A step is made after those that it reads.
  const steps = Object.entries(observedMetrics)
    .filter(([name]) => STEP_NAME.test(name))
    .sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }))
    .map(([, row]) => byName(row))
    .filter(({ stateBytes }) => stateBytes !== null);
  if (steps.length === 0) return undefined;
  const total = (name: "inputRows" | "lateRows" | "aheadRows" | "invalidRows" | "stateBytes"): number =>
    steps.reduce((sum, step) => sum + (step[name] ?? 0), 0);
  const watermarks = steps.flatMap(({ watermark }) => (watermark === null ? [] : [BigInt(watermark)]));
  const { finalUntil } = steps.at(-1)!;
  const progress = {
    batch: batchId,
    watermark: watermarks.length === steps.length ? watermarks.reduce(smaller) : undefined,
    finalUntil: finalUntil === null ? undefined : BigInt(finalUntil),
    waitingFor: steps.find(({ waitingFor }) => waitingFor !== null)?.waitingFor ?? undefined,
    inputRows: total("inputRows"),
    lateRows: total("lateRows"),
    aheadRows: total("aheadRows"),
    invalidRows: total("invalidRows"),
    stateBytes: total("stateBytes"),
  };
  return {
    progress,
    warnings: steps.flatMap((step) => step.warnings.flatMap((list) => JSON.parse(list) as Warning[])),
  };
}

function byName(row: SparkRow | StepMetrics): StepMetrics {
  if (!("values" in row)) return row;
  return Object.fromEntries(row.schema.fields.map(({ name }, at) => [name, row.values[at]])) as unknown as StepMetrics;
}
