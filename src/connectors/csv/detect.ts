// From the first bytes of some files, and the user's options, to a plan for reading all of them.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { hasSubMicroseconds } from "../../engine/time/pattern.js";
import { askForUnit } from "../../engine/values/convert-times.js";
import { type DataType, familyOf, field, isNumeric, typeText } from "../../engine/types/data-type.js";
import { columnIndex, type Schema, TIME } from "../../engine/types/schema.js";
import type { Files } from "../connector.js";
import type { CellRules, ColumnForm } from "./cells.js";
import { encodingOf, transcoder } from "./encoding.js";
import * as sampled from "./infer.js";
import {
  columnNames,
  delimiterDespiteQuotes,
  delimiterOf,
  firstPlaces,
  headerOf,
  MOST_TITLE_LINES,
  TIME_NAME,
} from "./layout.js";
import { LARGE_SAMPLE_BYTES, LONGEST_VALUE } from "./limits.js";
import type { CsvArguments } from "./options.js";
import { LOOKS_TYPED } from "./quoting.js";
import { checkRest, UnclosedQuote } from "./record-errors.js";
import { Records } from "./records.js";
import { type Decimal, numberText } from "./spellings.js";

/** The sample ends before its first row does, and so says nothing of the types. */
export class NoWholeRow extends SparkflintError {
  constructor(path: string, bytes: number) {
    super(
      "TOO_LARGE",
      `The first ${bytes} bytes of ${path} hold no whole row. Raise sampleBytes, or read fewer files at once.`,
    );
  }
}

export interface CsvPlan {
  /** The files in a few words, for messages. */
  readonly label: string;
  /** As the user gave it. Otherwise each file shows its own. */
  readonly encoding: string | undefined;
  readonly delimiter: string;
  readonly skipLines: number;
  /** The names by which each file's header is found; none without one. */
  readonly header: readonly string[] | undefined;
  readonly width: number;
  readonly rules: CellRules;
  /** The time comes first. `source` is a position in the header, or the name of a folder. */
  readonly columns: readonly (ColumnForm & { readonly source: number | string })[];
  readonly invalidTimes: CsvArguments["invalidTimes"];
  readonly invalidCells: CsvArguments["invalidCells"];
}

/** What was found, for people to read. */
export interface CsvFacts {
  readonly encoding: string;
  readonly delimiter: string;
  readonly decimal: Decimal;
  /** From 1; none without a header. */
  readonly headerLine: number | undefined;
  readonly timeColumn: string;
  readonly timeExample: string | undefined;
  readonly dayFirst: boolean | undefined;
}

export function shownPath(path: string): string {
  return path.replace(/^file:(\/\/)?/, "");
}

export function folderValue(path: string, name: string): string {
  const folder = path.split("/").findLast((part) => part.startsWith(`${name}=`)) ?? "";
  const value = folder
    .slice(name.length + 1)
    .replace(/%([\dA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return value === "__HIVE_DEFAULT_PARTITION__" ? "" : value;
}

/** Where a file's header has each of these names, whatever their order and letter case. */
export function placesIn(cells: readonly string[], header: readonly string[]): number[] | undefined {
  const names = columnNames(cells);
  const [exact, lower] = [firstPlaces(names), firstPlaces(names.map((name) => name.toLowerCase()))];
  const places = header.map((name) => exact.get(name) ?? lower.get(name.toLowerCase()) ?? -1);
  return places.includes(-1) ? undefined : places;
}

interface Detected {
  readonly plan: CsvPlan;
  readonly facts: CsvFacts;
  readonly canSplit: boolean;
}

/** The start of a file, as UTF-8. */
interface Head {
  readonly path: string;
  readonly encoding: string;
  readonly text: Buffer;
  readonly isWhole: boolean;
}

export function detect(args: CsvArguments, files: Files): Detected {
  const heads = files.heads.map((head, at) => {
    const path = shownPath(files.listed[files.sampled[at]!]!.path);
    const encoding = encodingOf(head, args.encoding, path);
    return { path, encoding, text: transcoder(encoding)(head), isWhole: head.length < files.bytes };
  });
  const first = heads.find(({ text }) => text.length > 0) ?? heads[0];
  if (!first)
    throw new SparkflintError(
      "FILE_NOT_FOUND",
      `There is no file with text in ${quoteAll(args.paths)}. Check the path.`,
    );
  const ordered = [first, ...heads.filter((head) => head !== first)];
  const delimiter = args.delimiter ?? delimiterOf(first.text, args.skipLines ?? 0);
  try {
    return detectWith(delimiter, ordered, args, files);
  } catch (error) {
    const other = args.delimiter ?? delimiterDespiteQuotes(first.text);
    if (other === delimiter || error instanceof sampled.Ambiguous || error instanceof NoWholeRow) throw error;
    try {
      return detectWith(other, ordered, args, files);
    } catch (second) {
      throw second instanceof UnclosedQuote || second instanceof NoWholeRow ? second : error;
    }
  }
}

/** The first of the heads gives the columns. */
function detectWith(delimiter: string, heads: readonly Head[], args: CsvArguments, files: Files): Detected {
  const first = heads[0]!;
  const { path } = first;
  const skipLines = args.skipLines ?? 0;
  const all = heads.map(({ path, text, isWhole }) => {
    const own = new Records(text, delimiter.charCodeAt(0), isWhole, skipLines);
    checkRest(own, isWhole, { path, isPart: false, placeOf: (line) => `line ${line + 1}` });
    return own;
  });
  const records = all[0]!;

  const filledFrom = (own: Records): number[] =>
    Array.from({ length: own.count }, (_, record) => record).filter(
      (record) => own.lines[record]! >= skipLines && !own.isBlank(record),
    );
  if (!first.isWhole && filledFrom(records).length === 0) throw new NoWholeRow(path, files.bytes);
  const top =
    args.header && args.skipLines === undefined ? headerOf(records, path, args.timeColumn) : filledFrom(records)[0];
  if (top === undefined)
    throw new SparkflintError("INVALID_VALUE", `${path} has no line left to read. Check skipLines.`);
  const written = records.textsOf(top);
  const header = args.header ? columnNames(written) : undefined;

  // Each sampled row as its cells, in the order of the first file's columns.
  let isWhole = heads.length === files.listed.length && heads.every((head) => head.isWhole);
  const rows = all.flatMap((own) => {
    const filled = filledFrom(own);
    const at = header ? filled.findIndex((record) => placesIn(own.textsOf(record), header)) : -1;
    if (header && at < 0) return [];
    const places = header ? placesIn(own.textsOf(filled[at]!), header)! : [...written.keys()];
    // A sample that grew to hold a long first row may hold far more of the others than is worth judging.
    const end = own.startOf(filled[at + 2] ?? 0) + Math.max(args.sampleBytes, LARGE_SAMPLE_BYTES);
    const judged = filled.slice(at + 1).filter((record) => own.startOf(record) < end);
    isWhole &&= at + 1 + judged.length === filled.length;
    return judged.map((record) => ({ own, first: own.firsts[record]!, width: own.widthOf(record), places }));
  });
  // A head with many records, and no row, has another header: more of it would not help.
  const cutShort =
    rows.length === 0 && heads.find((head, at) => !head.isWhole && filledFrom(all[at]!).length <= MOST_TITLE_LINES);
  if (cutShort) throw new NoWholeRow(cutShort.path, files.bytes);
  const cellsOf = (index: number): (readonly [text: string, isQuoted: boolean])[] =>
    rows.flatMap(({ own, first: start, width, places }) =>
      places[index]! < width
        ? [[own.text(start + places[index]!), own.quoting[start + places[index]!]! > 0] as const]
        : [],
    );
  const quotesMarkText =
    header !== undefined &&
    written.every((name, at) => records.quoting[records.firsts[top]! + at] === 0 || /[^\w ]/.test(name));
  const stored = [...written.keys()].map((source) => {
    const cells = cellsOf(source).filter(([text]) => text !== "");
    const isMarked =
      quotesMarkText &&
      cells.some(([, isQuoted]) => isQuoted) &&
      cells.every(([text, isQuoted]) => (isQuoted && !text.includes(delimiter)) || !LOOKS_TYPED.test(text.trim()));
    const name = header?.[source] ?? `_c${source}`;
    return {
      source,
      ...sampled.sampleOf(
        name,
        cells.map(([text]) => text),
        args.nullValue,
        isMarked,
      ),
    };
  });
  const inFolders = files.folders.map((name) => ({
    source: name,
    ...sampled.sampleOf(
      name,
      files.listed.map((file) => folderValue(file.path, name)),
      [],
    ),
  }));
  // Spreadsheets add nameless, empty columns at the right.
  while (header && stored.length > 1 && written[stored.length - 1]!.trim() === "" && stored.at(-1)!.cells.length === 0)
    stored.pop();

  const declared = withDeclaredTypes([...stored, ...inFolders], args, path);
  const time = timeColumnOf(declared, args.timeColumn, path);
  const asSchema: Schema = declared.map(({ name }) => field(name, "string"));
  const chosen = (
    args.columns
      ?.filter((name) => name !== TIME)
      .map((name) => declared[columnIndex(asSchema, name, "the option columns")]!) ?? declared
  ).filter((own) => own !== time);
  const used = [time, ...chosen];
  const decimals = args.decimal
    ? used.map(() => args.decimal!)
    : sampled.decimalsOf(
        used.map((own) => (own.type === "string" ? { ...own, cells: [] } : own)),
        delimiter,
        path,
      );
  const columns = used.map((own, at) => ({
    name: own.name,
    source: own.source,
    decimal: decimals[at]!,
    ...(at === 0 ? timeFormOf(own, decimals[0]!, args, path) : formOf(own, decimals[at]!, isWhole, args, path)),
  }));

  const rules = {
    timeZone: args.timeZone.name,
    nullWords: args.nullValue,
    trims: args.trim,
    quotesMarkText,
    unescapes: args.escapeFormulas,
  };
  const { encoding, invalidTimes, invalidCells } = args;
  const others = files.listed.length - 1;
  return {
    plan: {
      label: shownPath(files.listed[0]!.path) + (others > 0 ? ` and ${others} more` : ""),
      encoding,
      delimiter,
      skipLines,
      header: header?.slice(0, stored.length),
      width: stored.length,
      rules,
      columns,
      invalidTimes,
      invalidCells,
    },
    facts: {
      encoding: first.encoding,
      delimiter,
      decimal: decimals.includes(",") ? "," : ".",
      headerLine: header && records.lines[top]! + 1,
      timeColumn: time.name,
      timeExample: time.cells[0],
      dayFirst: columns[0]!.time!.dayFirst,
    },
    canSplit:
      !args.multiLine &&
      !all.some((own) => own.hasQuotedBreak) &&
      heads.every((head) => !head.encoding.startsWith("utf-16") && head.text.includes(10)),
  };
}

type Candidate = sampled.Sample & { readonly source: number | string; readonly type?: DataType | undefined };

/** A `schema` goes by name where the header has all its names, and else by position. */
function withDeclaredTypes(found: readonly Candidate[], { schema, types }: CsvArguments, path: string): Candidate[] {
  const names = found.map(({ name }) => name);
  const places =
    schema &&
    (placesIn(
      names,
      schema.map(({ name }) => name),
    ) ??
      (schema.length === names.length ? [...names.keys()] : undefined));
  if (schema && !places)
    throw new SparkflintError(
      "UNKNOWN_COLUMN",
      `The schema does not fit ${path}, whose columns are ${quoteAll(names)}. Use those names, or name all of them in order.`,
    );
  const named: Candidate[] = schema?.map(({ name, type }, at) => ({ ...found[places![at]!]!, name, type })) ?? [
    ...found,
  ];
  for (const [name, type] of types) {
    const index = columnIndex(
      named.map((own) => field(own.name, "string")),
      name,
      "the option types",
    );
    named[index] = { ...named[index]!, type };
  }
  return named;
}

function timeColumnOf(all: readonly Candidate[], given: string | undefined, path: string): Candidate {
  const wanted = (given ?? TIME).trim();
  const named =
    all.find(({ name }) => name === wanted) ?? all.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (named) return named;
  const times = given === undefined ? all.filter((own) => sampled.timeShare(own) > 0.5) : [];
  // Eight digits may as well be an identifier.
  const plain = times.filter(({ name, cells }) => /date|time|day/i.test(name) || !/^\d+$/.test(cells[0]!));
  const likely =
    [plain, times, given === undefined ? all.filter(({ name }) => TIME_NAME.test(name)) : []].find(
      (list) => list.length > 0,
    ) ?? [];
  if (likely.length === 1) return likely[0]!;
  const names = quoteAll((likely.length > 1 ? likely : all).map(({ name }) => name));
  const problem =
    likely.length > 1
      ? "has more than one column of times"
      : `has no column ${quote(wanted)}${given ? "" : ", and none that is plainly a time"}`;
  throw new SparkflintError("UNKNOWN_COLUMN", `${path} ${problem}. Set timeColumn to one of ${names}.`);
}

type Form = Pick<ColumnForm, "type" | "time">;

function timeFormOf(
  own: Candidate,
  decimal: Decimal,
  { timeUnit, dateFormat, dayFirst }: CsvArguments,
  path: string,
): Form {
  if (dateFormat !== undefined)
    return { type: timeUnit === 1n || hasSubMicroseconds(dateFormat) ? "long" : "timestamp", time: { dateFormat } };
  const numbers = own.cells.flatMap((cell) => (cell.length > LONGEST_VALUE ? [] : (numberText(cell, decimal) ?? [])));
  if (timeUnit === undefined && 2 * numbers.length > own.cells.length && sampled.timeShare(own) <= 0.5)
    askForUnit(field(own.name, "double"), numbers[0]!);
  const isFine =
    timeUnit === 1n ||
    sampled.isFinerThanMicroseconds(own) ||
    (timeUnit !== undefined && numbers.some((text) => !/^-?\d+$/.test(text)));
  return {
    type: isFine ? "long" : "timestamp",
    time: { unit: timeUnit?.toString(), dayFirst: dayFirst ?? sampled.dayFirstOf(own, path) },
  };
}

function formOf(own: Candidate, decimal: Decimal, isWhole: boolean, { dayFirst }: CsvArguments, path: string): Form {
  const asTime = (type: DataType): Form => ({ type, time: { dayFirst: dayFirst ?? sampled.dayFirstOf(own, path) } });
  if (own.type !== undefined) {
    if (["date", "timestamp", "timestamp_ntz"].includes(familyOf(own.type))) return asTime(own.type);
    if (isNumeric(own.type) || ["string", "boolean"].includes(familyOf(own.type))) return { type: own.type };
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `Delimited text cannot hold the ${typeText(own.type)} ${quote(own.name)}. Read it as a string.`,
    );
  }
  const plain = sampled.plainTypeOf(own, decimal, isWhole);
  // Other times are typed only in ISO's form, which leaves nothing to decide.
  if (
    plain ||
    own.isMarkedText ||
    sampled.timeShare(own) < 1 ||
    !own.cells.every((cell) => /^\d{4}-\d\d-\d\d/.test(cell))
  )
    return { type: plain ?? "string" };
  return asTime(sampled.isFinerThanMicroseconds(own) ? "long" : sampled.hasClock(own) ? "timestamp" : "date");
}
