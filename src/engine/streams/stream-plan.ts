import type { Key } from "../columns/keys.js";
import { quoteAll } from "../errors.js";
import { invalid, parseArguments } from "../parameters/parameters.js";
import { bindQuery } from "../plan/bind.js";
import type { BoundSeries } from "../plan/graph.js";
import type { Schema } from "../types/schema.js";
import { msg, option } from "../wording.js";
import { type KeyPart, type SharedKey, sharedKey } from "./bucket-key.js";
import { type Fingerprint, fingerprintOf } from "./fingerprint.js";
import { bindInputs, type Handover, type Input, type StreamQuery } from "./inputs.js";
import { QUERY_PARAMETERS } from "./options.js";
import { checkDeclaration, checkLookahead, checkNoNumbersAsText } from "./refusals.js";

/** A streaming query, checked against its schemas. All of its operators run in one step of each batch. */
export class StreamPlan {
  readonly inputs: readonly Input[];
  /** Inputs come before their readers, and the result last. */
  readonly series: readonly BoundSeries[];
  /** The series that depend on a stream. Each has the name under which its state is stored. */
  readonly live = new Map<BoundSeries, string>();
  readonly schema: Schema;
  readonly buckets: number;
  readonly maxLag: bigint | undefined;
  /** For each input, the columns whose hash is a row's bucket. */
  readonly keys: readonly Key[];
  readonly handover: Handover;
  readonly fingerprint: Fingerprint;

  constructor(stream: StreamQuery) {
    const { plan } = stream.query;
    const { series, sources, result, stepOf } = bindQuery(stream.query);
    this.series = series;
    this.schema = result.schema;
    this.inputs = bindInputs(stream, sources);

    const partsOfStep = new Map<number, number>();
    for (const one of series) {
      const at = stepOf.get(one)!;
      const step = plan[at]!;
      const arePortsLive = one.inputs.map((input) => this.live.has(input));
      if (step.kind === "call") checkNoNumbersAsText(step.operator, one);
      if (step.kind === "source" ? !this.inputs[step.input]!.clock : !arePortsLive.includes(true)) continue;
      if (step.kind === "call") checkDeclaration(step.operator);
      if (step.kind === "call" && "run" in one.operator!) checkLookahead(step.operator, one.operator, arePortsLive);
      partsOfStep.set(at, (partsOfStep.get(at) ?? -1) + 1);
      this.live.set(one, `${at}.${partsOfStep.get(at)!}`);
    }

    const stated = (name: string): unknown =>
      this.inputs.map(({ given }) => given[name]).find((value) => value !== undefined);
    const given = { buckets: stated("buckets"), maxLag: stated("maxLag") };
    const options = parseArguments(QUERY_PARAMETERS, given, "The stream");
    const shared = sharedKey(series);
    const parts = shared.isKeyed && options.buckets > 1 ? shared.parts : [];
    this.buckets = parts.length > 0 ? options.buckets : 1;
    this.maxLag = options.maxLag;
    this.keys = this.inputs.map(({ node, source }) =>
      parts
        .flatMap(({ sources }) => sources.get(node) ?? [])
        .map((index) => ({ index, type: source.schema[index]!.type })),
    );
    const inherited = this.inputs.flatMap((input) => inheritedOrder(input, shared));
    this.handover = {
      orderKey: [...new Set([...parts, ...inherited])].map((part) => part?.columns ?? []),
      options: given,
    };
    this.fingerprint = fingerprintOf(stream.query, this.inputs, this.keys, this.buckets);
  }
}

/** The parts by which an earlier step has divided an input. No operator here may relate rows that differ in one. */
function inheritedOrder({ node, orderKey, source }: Input, { parts, isKeyed }: SharedKey): (KeyPart | undefined)[] {
  const found = orderKey.map((columns) => parts.find(({ sources }) => columns.includes(sources.get(node) ?? -1)));
  if (!isKeyed || !found.includes(undefined)) return found;
  const names = orderKey.flatMap((columns) => columns.slice(0, 1)).map((column) => source.schema[column]!.name);
  const key = names.length === orderKey.length ? `its key ${quoteAll(names)}` : "its key";
  throw invalid(
    msg`An earlier step of the stream has divided the rows by ${key}, which loses the order of equal times across keys. This step does not keep that key. Give it a ${option("sequence")}, or give the earlier one ${option("buckets", 1)}.`,
  );
}
