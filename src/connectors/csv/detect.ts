// From the first bytes of some files, and the user's options, to a plan for reading all of them. The steps are:
//
//   encoding.ts          the bytes become UTF-8
//   layout.ts            the delimiter and the header are found
//   sample.ts            the rows become a sample of each column
//   choose-columns.ts    the time column is found, and the user's choice of columns and types applied
//   column-types.ts      each column gets its type, from what infer.ts sees in its sample
import { quoteAll, SparkflintError } from "../../engine/errors.js";
import { LINE_FEED } from "../ascii.js";
import type { Files } from "../connector.js";
import { chooseColumns } from "./choose-columns.js";
import { planColumns } from "./column-types.js";
import { detectEncoding, transcoder } from "./encoding.js";
import { Ambiguous } from "./infer.js";
import { detectDelimiter, detectDelimiterDespiteQuotes } from "./layout.js";
import type { CsvArguments } from "./options.js";
import { shownPath } from "./paths.js";
import type { CsvFacts, CsvPlan } from "./plan.js";
import { UnclosedQuote } from "./record-errors.js";
import { type FileHead, SampleTooShort, sampleFolders, sampleTable } from "./sample.js";

export interface Detected {
  readonly plan: CsvPlan;
  readonly facts: CsvFacts;
  /** Whether a task may begin to read at any line feed of a file. */
  readonly canSplit: boolean;
}

export function detect(args: CsvArguments, files: Files): Detected {
  const heads = decodeHeads(args, files);
  if (args.delimiter !== undefined) return detectWith(args.delimiter, heads, args, files);

  const { text } = heads[0]!;
  const delimiter = detectDelimiter(text, args.skipLines ?? 0);
  try {
    return detectWith(delimiter, heads, args, files);
  } catch (error) {
    if (error instanceof Ambiguous || error instanceof SampleTooShort) throw error;
    // A stray quote may have made the wrong delimiter win.
    const other = detectDelimiterDespiteQuotes(text);
    if (other === delimiter) throw error;
    try {
      return detectWith(other, heads, args, files);
    } catch (second) {
      // The second error is the more useful only where it names that quote, or asks for a larger sample.
      throw second instanceof UnclosedQuote || second instanceof SampleTooShort ? second : error;
    }
  }
}

/** The first head that has any text is put first, since it gives the columns. */
function decodeHeads(args: CsvArguments, files: Files): FileHead[] {
  const heads = files.heads.map((bytes, at): FileHead => {
    const path = shownPath(files.listed[files.sampled[at]!]!.path);
    const encoding = detectEncoding(bytes, args.encoding, path);
    return { path, encoding, text: transcoder(encoding)(bytes), endsFile: bytes.length < files.bytes };
  });
  const first = heads.find(({ text }) => text.length > 0) ?? heads[0];
  if (first) return [first, ...heads.filter((head) => head !== first)];
  throw new SparkflintError("FILE_NOT_FOUND", `There is no file with text in ${quoteAll(args.paths)}. Check the path.`);
}

function detectWith(delimiter: string, heads: readonly FileHead[], args: CsvArguments, files: Files): Detected {
  const { path, encoding } = heads[0]!;
  const table = sampleTable(heads, delimiter, args, files);
  const chosen = chooseColumns([...table.columns, ...sampleFolders(files)], args, path);
  const columns = planColumns(chosen, args, { path, delimiter, hasEveryRow: table.hasEveryRow });
  const plan: CsvPlan = {
    label: filesLabel(files),
    encoding: args.encoding,
    delimiter,
    skipLines: args.skipLines ?? 0,
    header: args.header ? table.columns.map(({ name }) => name) : undefined,
    width: table.columns.length,
    rules: {
      timeZone: args.timeZone.name,
      nullWords: args.nullValue,
      trims: args.trim,
      quotesMarkText: table.quotesMarkText,
      unescapes: args.escapeFormulas,
    },
    columns,
    invalidTimes: args.invalidTimes,
    invalidCells: args.invalidCells,
  };
  const facts: CsvFacts = {
    encoding,
    delimiter,
    decimal: columns.some(({ decimal }) => decimal === ",") ? "," : ".",
    headerLine: args.header ? table.firstLine + 1 : undefined,
    timeColumn: chosen[0]!.name,
    timeExample: chosen[0]!.cells[0],
    dayFirst: columns[0]!.time!.dayFirst,
  };
  return { plan, facts, canSplit: !args.multiLine && !table.hasQuotedBreak && heads.every(hasLineFeedBytes) };
}

function filesLabel({ listed }: Files): string {
  const first = shownPath(listed[0]!.path);
  return listed.length > 1 ? `${first} and ${listed.length - 1} more` : first;
}

/** The bridge cuts a file after a byte 10. In UTF-16 that may be half of a character. */
function hasLineFeedBytes({ encoding, text }: FileHead): boolean {
  return !encoding.startsWith("utf-16") && text.includes(LINE_FEED);
}
