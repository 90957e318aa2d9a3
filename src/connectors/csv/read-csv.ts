import { field } from "../../engine/types/data-type.js";
import { nanosecondsField, TIME, withoutClash } from "../../engine/types/schema.js";
import type { ByteRange, Connector, Files, OpenContext } from "../connector.js";
import { type CsvPlan, detect, NoWholeRow } from "./detect.js";
import { FileReader } from "./file-reader.js";
import { Ambiguous } from "./infer.js";
import { LARGE_SAMPLE_BYTES, LONGEST_RECORD, MOST_SAMPLE_BYTES } from "./limits.js";
import { CSV_PARAMETERS } from "./options.js";

/** The metadata of `time` in which the facts that were detected reach the client. */
export const FACTS_KEY = "sparkflint.detected";

const HEADER_BYTES = 1 << 20;
const SMALLEST_SHARE = 4 << 20;
/** What opening a file costs, as bytes. */
const OPENING_BYTES = 1 << 17;

interface Part {
  readonly reads: readonly ByteRange[];
}

export const readCsv: Connector<typeof CSV_PARAMETERS, CsvPlan, Part> = {
  name: "readCsv",
  description: "Delimited text as people save it, with its time column as time.",
  inputs: [],
  parameters: CSV_PARAMETERS,

  open(args, context) {
    const { files } = context;
    if (!files) return { needs: { paths: args.paths, bytes: args.sampleBytes } };
    let found: ReturnType<typeof detect>;
    try {
      found = detect(args, files);
    } catch (error) {
      const bytes = sampleAfter(error, files);
      if (bytes > files.bytes) return { needs: { paths: args.paths, bytes } };
      throw error;
    }
    const { plan, facts, canSplit } = found;
    const [time, ...others] = plan.columns.map(({ name, type, time: form }) =>
      form && type === "long" ? nanosecondsField(name) : field(name, type),
    );
    const first = { ...time!, name: TIME, metadata: { ...time!.metadata, [FACTS_KEY]: JSON.stringify(facts) } };
    return {
      schema: withoutClash(
        [first, ...others],
        `Naming "${time!.name}" "time"`,
        "Leave the other one out with the option columns.",
      ),
      summary: `readCsv ${plan.label}`,
      state: plan,
      parts: partsOf(files, canSplit, context),
    };
  },

  *run(plan, { part, wanted, input }) {
    const chunks = input[Symbol.iterator]();
    const next = (): Uint8Array => chunks.next().value as Uint8Array;
    function* chunksOfRange(): Generator<Uint8Array> {
      for (let chunk = next(); chunk.length > 0; chunk = next()) yield chunk;
    }
    for (let at = 0; at < part.reads.length; at++) {
      const [range, following] = [part.reads[at]!, part.reads[at + 1]];
      const reader = new FileReader(plan, range, wanted);
      if (following && following.start > 0) reader.learnHeader(chunksOfRange(), part.reads[++at]!);
      yield* reader.read(chunksOfRange());
    }
  },
};

/** How much of each file may settle what a smaller sample could not. */
function sampleAfter(error: unknown, { heads, bytes }: Files): number {
  const cut = heads.filter((head) => head.length === bytes).length;
  if (cut === 0) return 0;
  if (error instanceof Ambiguous) return Math.floor(LARGE_SAMPLE_BYTES / heads.length);
  if (!(error instanceof NoWholeRow)) return 0;
  const enough = bytes > LONGEST_RECORD ? 2 * bytes : LONGEST_RECORD + HEADER_BYTES;
  return Math.min(9 * bytes, enough, Math.floor(MOST_SAMPLE_BYTES / cut));
}

/** Runs of files, in order. A range in the middle of a file comes after one of the file's start, for its header. */
function partsOf({ listed }: Files, canSplit: boolean, { parallelism, splitBytes }: OpenContext): Part[] {
  const total = listed.reduce((sum, { length }) => sum + length + OPENING_BYTES, 0);
  const share = Math.min(splitBytes, Math.max(SMALLEST_SHARE, Math.ceil(total / parallelism)));
  const parts: { reads: ByteRange[] }[] = [];
  let room = 0;
  for (const { path, length, isPlain } of listed) {
    const count =
      canSplit && isPlain ? Math.max(1, Math.min(Math.round(length / share), Math.floor(length / HEADER_BYTES))) : 1;
    for (let index = 0; index < count; index++) {
      if (room <= 0 || index > 0) room = (parts.push({ reads: [] }), share);
      const cutAt = (cut: number): number => Math.floor((cut * length) / count);
      const head = index > 0 ? [{ path, start: 0, end: HEADER_BYTES }] : [];
      parts
        .at(-1)!
        .reads.push(...head, { path, start: cutAt(index), end: index + 1 < count ? cutAt(index + 1) : undefined });
      room -= length / count + OPENING_BYTES;
    }
  }
  return parts;
}
