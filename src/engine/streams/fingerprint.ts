// A checkpoint belongs to one chain of operators. The fingerprint describes the chain in the terms that a user gave it in.
import type { Key } from "../columns/keys.js";
import { type Arguments, invalid, isRecord } from "../parameters/parameters.js";
import type { PlanNode, Query } from "../plan/plan.js";
import { typeText } from "../types/data-type.js";
import type { Input } from "./inputs.js";

export interface Fingerprint {
  /** A line for each source and each call. */
  readonly chain: readonly string[];
  /** For each input, the names of the columns that choose its buckets. */
  readonly key: readonly (readonly string[])[];
  readonly buckets: number;
}

/** The options of a source that bear on the rows which the state holds. The others may change from run to run. */
const SOURCE_OPTIONS = ["timeUnit", "timeZone", "dateFormat", "sequence"];

export function fingerprintOf(
  { plan }: Query,
  inputs: readonly Input[],
  keys: readonly Key[],
  buckets: number,
): Fingerprint {
  const lineOf = (step: PlanNode): string => {
    if (step.kind === "call")
      return `${step.operator}(${step.inputs.map((at) => `#${at}`).join(", ")}) ${text(step.args)}`;
    const { source, clock } = inputs[step.input]!;
    const columns = source.schema.map(({ name, type }) => `${name} ${typeText(type)}`);
    const options = Object.fromEntries(SOURCE_OPTIONS.map((name) => [name, step.options[name]]));
    return `${clock ? "stream" : "table"}(${columns.join(", ")}) ${text(options)}`;
  };
  const key = keys.map((ofInput, at) => ofInput.map(({ index }) => inputs[at]!.source.schema[index]!.name));
  return { chain: plan.map(lineOf), key, buckets };
}

function text(args: Arguments): string {
  return JSON.stringify(canonical({ ...args, measuredAs: undefined }) ?? {});
}

/** With members in the order of their names, and without those that say nothing. */
function canonical(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(canonical);
  if (!isRecord(value)) return value ?? undefined;
  if ("packed" in value) return { given: sourceOf(value.packed) };
  // A summarizer that names its state may have its functions edited.
  if (typeof value.stateName === "string") return { stateName: value.stateName };
  // A summarizer may carry a warning, whose wording is no part of the chain.
  const members = Object.entries("args" in value ? { ...value, ignored: undefined } : value)
    .map(([name, member]) => [name, canonical(member)] as const)
    .filter(([, member]) => member !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return members.length > 0 ? Object.fromEntries(members) : undefined;
}

/** A user's function counts by its own text, without white space. What it refers to, such as a limit, may change. */
function sourceOf(parcel: unknown): string {
  const { root, items } = parcel as { root: unknown; items: readonly Record<string, unknown>[] };
  if (!Array.isArray(root)) return JSON.stringify(root);
  const item = items[root[0] as number];
  const shown = item?.expression ?? item?.name ?? item?.text;
  return typeof shown === "string" ? shown.replace(/\s+/g, "") : "";
}

const CURE = "Run it as it was, or give the changed query a new checkpoint.";

export function checkFingerprint(stored: Fingerprint, given: Fingerprint): void {
  const longer = stored.chain.length > given.chain.length ? stored.chain : given.chain;
  const at = longer.findIndex((_, line) => stored.chain[line] !== given.chain[line]);
  if (at >= 0) {
    throw invalid(
      `The checkpoint belongs to another chain of operators. As its #${at} it has ${stored.chain[at] ?? "nothing"}, ` +
        `and this query has ${given.chain[at] ?? "nothing"}. ${CURE}`,
    );
  }
  if (stored.buckets !== given.buckets)
    throw invalid(`The checkpoint has ${stored.buckets} buckets, and this query has ${given.buckets}. ${CURE}`);
  const [before, now] = [stored, given].map(({ key }) => JSON.stringify(key));
  if (before !== now)
    throw invalid(`The checkpoint's buckets go by the columns ${before!}, and this query's by ${now!}. ${CURE}`);
}
