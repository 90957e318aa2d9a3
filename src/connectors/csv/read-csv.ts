import { concatBytes } from "../../engine/columns/concat.js";
import { field } from "../../engine/types/data-type.js";
import { nanosecondsField, TIME, withoutClash } from "../../engine/types/schema.js";
import type { ByteRange, Connector, Files, OpenContext } from "../connector.js";
import { type CsvPlan, detect, shownPath } from "./detect.js";
import { FileReader } from "./file-reader.js";
import { Ambiguous } from "./infer.js";
import { CSV_PARAMETERS } from "./options.js";

/** The metadata of `time` in which the facts that were detected reach the client. */
export const FACTS_KEY = "sparkflint.detected";

/** What a sample grows to, where its first size leaves a question open. */
const LARGE_SAMPLE_BYTES = 16 << 20;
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
  inputs: 0,
  parameters: CSV_PARAMETERS,

  open(args, context) {
    const { files } = context;
    if (!files) return { needs: { paths: args.paths, bytes: args.sampleBytes } };
    let found: ReturnType<typeof detect>;
    try {
      found = detect(args, files);
    } catch (error) {
      const isCut = files.heads.some((head) => head.length === files.bytes);
      const bytes = Math.floor(LARGE_SAMPLE_BYTES / files.heads.length);
      if (error instanceof Ambiguous && isCut && files.bytes < bytes) return { needs: { paths: args.paths, bytes } };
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
      summary: `readCsv ${shownPath(files.listed[0]!.path)}${files.listed.length > 1 ? ` and ${files.listed.length - 1} more` : ""}`,
      state: plan,
      parts: partsOf(files, canSplit, context),
    };
  },

  *run(plan, { part, wanted, input }) {
    const chunks = input[Symbol.iterator]();
    const next = (): Uint8Array => chunks.next().value as Uint8Array;
    for (let at = 0; at < part.reads.length; at++) {
      const [range, following] = [part.reads[at]!, part.reads[at + 1]];
      const reader = new FileReader(plan, range, wanted);
      if (following && following.start > 0) {
        const head: Uint8Array[] = [];
        do head.push(next());
        while (head.at(-1)!.length > 0);
        reader.learnHeader(concatBytes(head), part.reads[++at]!);
      }
      for (let chunk = next(); chunk.length > 0; chunk = next()) yield reader.read(chunk);
      yield reader.read(new Uint8Array());
    }
  },
};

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
