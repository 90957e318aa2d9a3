// From the first bytes of some JSON files, a survey of all of them, and the user's options, to a plan for reading them.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { type Field, typeText } from "../../engine/types/data-type.js";
import { TIME } from "../../engine/types/schema.js";
import { msg, option } from "../../engine/wording.js";
import type { Files } from "../connector.js";
import { Findings } from "../text/findings.js";
import { Ambiguous, type ColumnSample, inferType, sampledCells, sampleFolders } from "../text/infer.js";
import { LARGE_SAMPLE_BYTES } from "../text/limits.js";
import { decodeHeads, type Detected, type FileHead, hasLineFeedBytes, planText, SampleTooShort } from "../text/open.js";
import type { Splitting } from "../text/parts.js";
import type { TextPlan } from "../text/plan.js";
import { isTemporal } from "../text/time-form.js";
import { JsonObjects, START } from "./objects.js";
import type { JsonArguments } from "./options.js";
import { faultError, firstFault } from "./scan.js";
import { Shape, type ShapeJson } from "./shapes.js";
import { isReadable, memberCells } from "./values.js";

export interface JsonPlan extends TextPlan {
  /** A column's `source` is the position of its member's name here. */
  readonly members: readonly string[];
}

export interface ScannedHead extends FileHead {
  readonly objects: JsonObjects;
}

export function scanHeads(args: JsonArguments, files: Files): ScannedHead[] {
  const heads = decodeHeads(args.encoding, files).map((head) => ({
    ...head,
    objects: new JsonObjects([head.text], head.endsFile, START),
  }));
  for (const { path, objects } of heads) {
    const fault = firstFault(objects, args.invalidCells);
    if (fault) throw faultError(path, `line ${fault.line + 1}`, fault, false);
  }
  const cutShort = heads.find(({ endsFile }) => !endsFile);
  if (cutShort && heads.every(({ objects }) => objects.rows.length === 0))
    throw new SampleTooShort(cutShort.path, files.bytes);
  return heads;
}

export function splittingOf(heads: readonly ScannedHead[]): Splitting {
  const isOfLines = (head: ScannedHead): boolean =>
    head.endsFile ||
    (hasLineFeedBytes(head) && head.objects.position.place === "outside" && head.objects.rows.length > 0);
  return heads.every((head) => isOfLines(head) && !head.objects.spansLines) ? "lines" : "none";
}

export function detect(args: JsonArguments, files: Files): Detected<JsonPlan> {
  const heads = scanHeads(args, files);
  const { path = args.paths.join(", "), encoding = "utf-8" } = heads[0] ?? {};
  const findings = new Findings();
  if (heads.some(({ objects }) => objects.hasArray)) findings.fire("json-array", "each object in it is a row");
  const hasEveryRow = heads.length === files.listed.length && heads.every(({ endsFile }) => endsFile);

  const fields = args.schema ?? inferFields(heads, hasEveryRow, args, files, findings);
  if (fields.length === 0 && files.folders.length === 0) {
    const others = files.listed.length > 1 ? ", as are the other files" : "";
    throw new SparkflintError("INVALID_VALUE", `${path} is empty${others}. Give a file with an object for each row.`);
  }
  const columns = withFolders(sampleMembers(heads, fields, args), files);
  const unreadable = [...(args.schema ?? []), ...[...args.types].map(([name, type]) => ({ name, type }))].find(
    ({ type }) => !isReadable(type),
  );
  if (unreadable)
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `${quote(unreadable.name)} cannot be read from JSON as ${typeText(unreadable.type)}. Read it as a string.`,
    );

  const timeColumn = args.timeColumn ?? declaredTimeColumn(args.schema ?? []);
  const sample = { path, encoding, delimiter: undefined, hasEveryRow, findings };
  const { plan, facts } = planText(columns, { ...args, timeColumn }, files, sample);
  return { plan: { ...plan, members: fields.map(({ name }) => name) }, facts, splitting: splittingOf(heads) };
}

/** From the survey. SQL has none, and goes by a large sample. */
function inferFields(
  heads: readonly ScannedHead[],
  hasEveryRow: boolean,
  args: JsonArguments,
  files: Files,
  findings: Findings,
): Field[] {
  const shape = new Shape();
  if (args.surveyed !== undefined) {
    shape.add(JSON.parse(args.surveyed) as ShapeJson);
  } else {
    const doubt = msg`The columns of ${heads[0]?.path ?? ""} come from a sample, so a name that comes only later is left out. Pass a ${option("schema")} to be sure.`;
    const mayGrow =
      heads.some(({ endsFile }) => !endsFile) && files.bytes < Math.floor(LARGE_SAMPLE_BYTES / heads.length);
    if (mayGrow) throw new Ambiguous(doubt);
    if (!hasEveryRow) findings.warn("SUSPECT_LAYOUT", doubt);
    for (const { objects } of heads)
      for (const row of objects.rows) if (row >= 0) shape.observe(objects.tokens, row, args.nullValue);
  }
  const withWords = shape.namesWithMissingWords();
  if (withWords.length > 0) findings.fire("missing-among-numbers", quoteAll(withWords));
  return shape.fields();
}

function sampleMembers(heads: readonly ScannedHead[], fields: readonly Field[], args: JsonArguments): ColumnSample[] {
  const names = fields.map(({ name }) => name);
  const sampled = heads.map(({ objects: { tokens, rows } }) => ({ tokens, cells: memberCells(tokens, rows, names) }));
  return fields.map(({ name, type }, source) => {
    // Only what is flat can be a time or a number.
    const present = sampled.map(({ tokens, cells }) => ({
      tokens,
      cells: typeof type === "string" ? [...cells[source]!].filter((cell) => cell >= 0) : [],
    }));
    const texts = present.flatMap(({ tokens, cells }) => cells.map((cell) => tokens.text(cell)));
    const isMarkedText = present.every(({ tokens, cells }) => cells.every((cell) => tokens.isText(cell)));
    const typed = args.schema ? { declaredType: type } : { storedType: type };
    return { name, source, ...sampledCells(texts, args.nullValue), isMarkedText, ...typed };
  });
}

/** As in Spark, a folder's value takes the place of a member of its name, and is never a boolean. */
function withFolders(members: readonly ColumnSample[], files: Files): ColumnSample[] {
  const columns = [...members];
  for (const folder of sampleFolders(files)) {
    const at = columns.findIndex(({ name }) => name.toLowerCase() === folder.name.toLowerCase());
    const declaredType = columns[at]?.declaredType;
    const isText = inferType(folder, ".", true).type === "boolean" || folder.cells.length === 0;
    const column = { ...folder, declaredType, storedType: isText ? "string" : undefined };
    if (at >= 0 && declaredType === undefined) columns[at] = column;
    else columns.push(column);
    if (declaredType !== undefined) columns.splice(at, 1);
  }
  return columns;
}

/** The only column that a schema gives a type of time, where none is named `time`. */
function declaredTimeColumn(schema: readonly Field[]): string | undefined {
  const typed = schema.filter(({ type }) => isTemporal(type));
  const isNamed = schema.some(({ name }) => name.trim().toLowerCase() === TIME);
  return !isNamed && typed.length === 1 ? typed[0]!.name : undefined;
}
