// How a reader of text files is opened: it asks for samples until it has a plan, and then cuts the files into parts.
import { SparkflintError } from "../../engine/errors.js";
import { field } from "../../engine/types/data-type.js";
import { nanosecondsField, type Schema, TIME, withoutClash } from "../../engine/types/schema.js";
import { msg, option } from "../../engine/wording.js";
import { LINE_FEED } from "../ascii.js";
import type { Files, NeedsFiles, OpenContext, Opened } from "../connector.js";
import { chooseColumns } from "./choose-columns.js";
import { planColumns } from "./column-types.js";
import { detectEncoding, transcoder } from "./encoding.js";
import { Ambiguous, type ColumnSample } from "./infer.js";
import { LARGE_SAMPLE_BYTES, LONGEST_RECORD, MOST_SAMPLE_BYTES } from "./limits.js";
import type { TextArguments } from "./options.js";
import { divideFiles, HEADER_BYTES, type Part, type Splitting } from "./parts.js";
import { shownPath } from "./paths.js";
import type { TextFacts, TextPlan } from "./plan.js";
import type { SampleFacts } from "./time-form.js";
import { doubtZone } from "./zone-hints.js";

/** The metadata of `time` in which the facts that were detected reach the client. */
export const FACTS_KEY = "sparkflint.detected";

const SAMPLE_GROWTH = 9;

/** The start of a file, as UTF-8. */
export interface FileHead {
  readonly path: string;
  readonly encoding: string;
  readonly text: Buffer;
  /** The file has no more than this. */
  readonly endsFile: boolean;
}

export interface Detected<Plan extends TextPlan = TextPlan, Facts extends TextFacts = TextFacts> {
  readonly plan: Plan;
  readonly facts: Facts;
  readonly splitting: Splitting;
}

/** The sample ends before its first row does, and so says nothing of the types. */
export class SampleTooShort extends SparkflintError {
  constructor(path: string, bytes: number) {
    super(
      "TOO_LARGE",
      msg`The first ${bytes} bytes of ${path} hold no whole row. Raise ${option("sampleBytes")}, or read fewer files at once.`,
    );
  }
}

export function openText<Plan extends TextPlan>(
  name: string,
  args: TextArguments,
  context: OpenContext,
  detect: (files: Files) => Detected<Plan>,
): Opened<Plan, Part> | NeedsFiles {
  return openFiles(args, context, (files) => {
    const detected = detect(files);
    // The order of the rows tells the hours apart only to a task that sees all of a file.
    const splitting = args.multiLine || args.repeatedTimes === "infer" ? "none" : detected.splitting;
    return {
      schema: resultSchema(detected),
      summary: `${name} ${detected.plan.label}`,
      state: detected.plan,
      parts: divideFiles(files, splitting, context),
    };
  });
}

/** Asks for a sample, and for a larger one where that may settle what `open` throws. */
export function openFiles<State>(
  { paths, sampleBytes }: TextArguments,
  { files }: OpenContext,
  open: (files: Files) => Opened<State, Part>,
): Opened<State, Part> | NeedsFiles {
  if (!files) return { needs: { paths, bytes: sampleBytes } };
  try {
    return open(files);
  } catch (error) {
    const bytes = largerSampleBytes(error, files);
    if (bytes > files.bytes) return { needs: { paths, bytes } };
    throw error;
  }
}

/** The first head that has any text is put first, since it gives the columns. */
export function decodeHeads(encodingGiven: string | undefined, files: Files): FileHead[] {
  const heads = files.heads.map((bytes, at): FileHead => {
    const path = shownPath(files.listed[files.sampled[at]!]!.path);
    const encoding = detectEncoding(bytes, encodingGiven, path);
    return { path, encoding, text: transcoder(encoding)(bytes), endsFile: bytes.length < files.bytes };
  });
  const first = heads.find(({ text }) => text.length > 0) ?? heads[0];
  return first ? [first, ...heads.filter((head) => head !== first)] : [];
}

/** The bridge cuts a file after a byte 10. In UTF-16 that may be half of a character. */
export function hasLineFeedBytes({ encoding, text }: FileHead): boolean {
  return !encoding.startsWith("utf-16") && text.includes(LINE_FEED);
}

/** The part of a plan, and of the facts, that does not depend on the format. */
export function planText(
  sampled: readonly ColumnSample[],
  args: TextArguments,
  files: Files,
  sample: SampleFacts & { readonly encoding: string },
): Omit<Detected, "splitting"> {
  const { path, encoding, findings } = sample;
  const chosen = chooseColumns(sampled, args, path, findings);
  const columns = planColumns(chosen, args, sample);
  if (chosen.times) doubtZone(chosen.times, sampled, args, sample);
  const { timeZone, repeatedTimes, skippedTimes, nullValue, normalizeText } = args;
  const { time, clock } = chosen.times ?? {};
  const plan: TextPlan = {
    label: filesLabel(files),
    encoding: args.encoding,
    rules: { timeZone: timeZone.name, repeatedTimes, skippedTimes, nullWords: nullValue, normalizes: normalizeText },
    hasTime: time !== undefined,
    columns,
    invalidTimes: args.invalidTimes,
    invalidCells: args.invalidCells,
    warnings: findings.warnings,
  };
  const facts: TextFacts = {
    encoding,
    timeColumn: time?.name ?? "",
    timeExample: clock ? `${time!.cells[0]} ${clock.cells[0]}` : time?.cells[0],
    dayFirst: columns[0]?.time?.dayFirst,
    rules: findings.rules,
  };
  return { plan, facts };
}

function filesLabel({ listed }: Files): string {
  const first = shownPath(listed[0]?.path ?? "no file");
  return listed.length > 1 ? `${first} and ${listed.length - 1} more` : first;
}

function resultSchema({ plan, facts }: Detected): Schema {
  const fields = plan.columns.map(({ name, type, time, metadata }) =>
    time && type === "long" ? nanosecondsField(name) : field(name, type, metadata),
  );
  if (!plan.hasTime) return fields;
  const [time, ...others] = fields;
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
