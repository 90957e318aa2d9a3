import { field } from "../../engine/types/data-type.js";
import { nanosecondsField, type Schema, TIME, withoutClash } from "../../engine/types/schema.js";
import { msg, option } from "../../engine/wording.js";
import type { ByteRange, Connector, Files, OpenContext } from "../connector.js";
import { detect, type Detected } from "./detect.js";
import { FileReader } from "./file-reader.js";
import { Ambiguous } from "./infer.js";
import { LARGE_SAMPLE_BYTES, LONGEST_RECORD, MOST_SAMPLE_BYTES } from "./limits.js";
import { CSV_PARAMETERS } from "./options.js";
import type { CsvPlan } from "./plan.js";
import { SampleTooShort } from "./sample.js";

/** The metadata of `time` in which the facts that were detected reach the client. */
export const FACTS_KEY = "sparkflint.detected";

/** How much of a file's start is read for its header, before a range in its middle. */
const HEADER_BYTES = 1 << 20;
/** Fewer bytes than this are not worth a task. */
const SMALLEST_PART_BYTES = 4 << 20;
/** What opening a file costs, as bytes. */
const OPENING_BYTES = 1 << 17;
const SAMPLE_GROWTH = 9;

/** What one task reads. A range in the middle of a file comes after a range of the file's start, for its header. */
interface Part {
  readonly reads: ByteRange[];
}

export const readCsv: Connector<typeof CSV_PARAMETERS, CsvPlan, Part> = {
  name: "readCsv",
  description: "Delimited text as people save it, with its time column as time.",
  inputs: [],
  parameters: CSV_PARAMETERS,

  open(args, context) {
    const { files } = context;
    if (!files) return { needs: { paths: args.paths, bytes: args.sampleBytes } };
    let detected: Detected;
    try {
      detected = detect(args, files);
    } catch (error) {
      const bytes = largerSampleBytes(error, files);
      if (bytes > files.bytes) return { needs: { paths: args.paths, bytes } };
      throw error;
    }
    return {
      schema: resultSchema(detected),
      summary: `readCsv ${detected.plan.label}`,
      state: detected.plan,
      parts: divideFiles(files, detected.canSplit, context),
    };
  },

  *run(plan, { part: { reads }, wanted, input }) {
    const pieces = input[Symbol.iterator]();
    for (let at = 0; at < reads.length; at++) {
      const reader = new FileReader(plan, reads[at]!, wanted);
      const following = reads[at + 1];
      const isForHeader = following !== undefined && following.start > 0;
      if (isForHeader) {
        reader.learnHeader(nextRange(pieces), following);
        at++;
      }
      yield* reader.read(nextRange(pieces));
    }
  },
};

/** An empty piece ends the bytes of each range. */
function* nextRange(pieces: Iterator<Uint8Array>): Generator<Uint8Array> {
  for (;;) {
    const piece = pieces.next().value as Uint8Array;
    if (piece.length === 0) return;
    yield piece;
  }
}

function resultSchema({ plan, facts }: Detected): Schema {
  const [time, ...others] = plan.columns.map((column) =>
    column.time && column.type === "long" ? nanosecondsField(column.name) : field(column.name, column.type),
  );
  const metadata = { ...time!.metadata, [FACTS_KEY]: JSON.stringify(facts) };
  return withoutClash(
    [{ ...time!, name: TIME, metadata }, ...others],
    `Naming "${time!.name}" "time"`,
    msg`Leave the other one out with the option ${option("columns")}.`,
  );
}

/** How much of each file may settle what a smaller sample could not. 0 where more would not help. */
function largerSampleBytes(error: unknown, { heads, bytes }: Files): number {
  const filesWithMore = heads.filter((head) => head.length === bytes).length;
  if (filesWithMore === 0) return 0;
  if (error instanceof Ambiguous) return Math.floor(LARGE_SAMPLE_BYTES / heads.length);
  if (!(error instanceof SampleTooShort)) return 0;
  // The sample stops at the longest record first, so that a longer one is refused before more is read.
  const enough = bytes > LONGEST_RECORD ? 2 * bytes : LONGEST_RECORD + HEADER_BYTES;
  return Math.min(SAMPLE_GROWTH * bytes, enough, Math.floor(MOST_SAMPLE_BYTES / filesWithMore));
}

/** Parts of about equal size, in the order of the files. Small files share a part, and a large one is cut into several. */
function divideFiles({ listed }: Files, canSplit: boolean, { parallelism, splitBytes }: OpenContext): Part[] {
  const totalBytes = listed.reduce((sum, { length }) => sum + length + OPENING_BYTES, 0);
  const partBytes = Math.min(splitBytes, Math.max(SMALLEST_PART_BYTES, Math.ceil(totalBytes / parallelism)));
  const parts: Part[] = [];
  let room = 0;
  for (const { path, length, isPlain } of listed) {
    // No range is shorter than the header that is read for it.
    const wanted = Math.min(Math.round(length / partBytes), Math.floor(length / HEADER_BYTES));
    const ranges = cutFile(path, length, canSplit && isPlain ? Math.max(1, wanted) : 1);
    for (const range of ranges) {
      if (range.start > 0 || room <= 0) {
        parts.push({ reads: range.start > 0 ? [{ path, start: 0, end: HEADER_BYTES }] : [] });
        room = partBytes;
      }
      parts.at(-1)!.reads.push(range);
      room -= length / ranges.length + OPENING_BYTES;
    }
  }
  return parts;
}

function cutFile(path: string, length: number, count: number): ByteRange[] {
  const starts = Array.from({ length: count }, (_, index) => Math.floor((index * length) / count));
  return starts.map((start, index) => ({ path, start, end: starts[index + 1] }));
}
