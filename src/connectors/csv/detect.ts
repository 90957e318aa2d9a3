// From the first bytes of some files, and the user's options, to a plan for reading all of them. The steps are:
//
//   text/encoding.ts          the bytes become UTF-8
//   layout.ts                 the delimiter and the header are found
//   header-rules.ts           and what stands around the header
//   sample.ts                 the rows become a sample of each column
//   text/choose-columns.ts    the time column is found, and the user's choice of columns and types applied
//   text/column-types.ts      each column gets its type, from what infer.ts sees in its sample
import { quoteAll, SparkflintError } from "../../engine/errors.js";
import { fieldNames, type Schema } from "../../engine/types/schema.js";
import { msg, option } from "../../engine/wording.js";
import type { Files } from "../connector.js";
import { Findings } from "../text/findings.js";
import { Ambiguous, type ColumnSample, sampleFolders } from "../text/infer.js";
import { decodeHeads, type Detected, type FileHead, hasLineFeedBytes, planText, SampleTooShort } from "../text/open.js";
import { detectDelimiter, detectDelimiterDespiteQuotes, placesInHeader } from "./layout.js";
import type { CsvArguments } from "./options.js";
import type { CsvFacts, CsvPlan } from "./plan.js";
import { UnclosedQuote } from "./record-errors.js";
import { sampleTable } from "./sample.js";

type DetectedCsv = Detected<CsvPlan, CsvFacts>;

export function detect(args: CsvArguments, files: Files): DetectedCsv {
  const heads = decodeHeads(args.encoding, files);
  if (heads.length === 0)
    throw new SparkflintError(
      "FILE_NOT_FOUND",
      `There is no file with text in ${quoteAll(args.paths)}. Check the path.`,
    );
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

function detectWith(delimiter: string, heads: readonly FileHead[], args: CsvArguments, files: Files): DetectedCsv {
  const { path, encoding } = heads[0]!;
  const findings = new Findings();
  const { columns, header, width, hasEveryRow, titles, ...table } = sampleTable(
    heads,
    delimiter,
    args,
    files,
    findings,
  );
  const sampled = [...columns, ...sampleFolders(files)];
  const declared = args.schema ? applySchema(sampled, args.schema, path) : sampled;
  const { plan, facts } = planText(declared, args, files, { path, encoding, delimiter, hasEveryRow, findings, titles });
  const textRules = { trims: args.trim, quotesMarkText: table.quotesMarkText, unescapes: args.escapeFormulas };
  const canSplit = !table.hasQuotedBreak && heads.every(hasLineFeedBytes);
  return {
    plan: { ...plan, delimiter, skipLines: args.skipLines ?? 0, header, width, textRules },
    facts: {
      ...facts,
      delimiter,
      decimal: plan.columns.some(({ decimal }) => decimal === ",") ? "," : ".",
      headerLine: header && table.firstLine + 1,
    },
    splitting: canSplit ? "linesAfterHeader" : "none",
  };
}

/** A schema goes by name where the header has all its names, and else by position. */
function applySchema(sampled: readonly ColumnSample[], schema: Schema, path: string): ColumnSample[] {
  const names = sampled.map(({ name }) => name);
  const byPosition = schema.length === names.length ? [...names.keys()] : undefined;
  const places = placesInHeader(names, fieldNames(schema)) ?? byPosition;
  if (places) return schema.map(({ name, type }, at) => ({ ...sampled[places[at]!]!, name, declaredType: type }));
  throw new SparkflintError(
    "UNKNOWN_COLUMN",
    msg`The ${option("schema")} does not fit ${path}, whose columns are ${quoteAll(names)}. Use those names, or name all of them in order.`,
  );
}
