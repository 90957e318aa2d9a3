// The options of Spark's file writers, as far as local() follows them. It never passes over one that changes the files.
import { quote, quoteAll, SparkflintError } from "../../../engine/errors.js";
import { invalid } from "../../../engine/parameters/parameters.js";
import { type DataType, shapeOf, typeText } from "../../../engine/types/data-type.js";
import type { Schema } from "../../../engine/types/schema.js";
import type { WriteTarget } from "../../backend/backend.js";
import type { WarningHandler } from "../../backend/warnings.js";
import { optionNamed, OVERWRITE_MODE } from "../../spark/overwrite-options.js";
import type { Encoding, ParquetCodec } from "../encoders/encoder.js";
import { needsSpark } from "../files/needs-spark.js";

type Format = Encoding["format"];

const OF_ALL = ["maxRecordsPerFile", OVERWRITE_MODE];
const FOLLOWED: Readonly<Record<Format, readonly string[]>> = {
  parquet: ["compression", "parquet.compression"],
  arrow: [],
  csv: ["compression", "codec", "lineSep", "header", "sep", "delimiter", "nullValue"],
  json: ["compression", "lineSep", "ignoreNullFields", "array"],
};
/** Spark's writers follow these too. */
const ONLY_ON_SPARK =
  /^(time(stamp|stampNTZ)?Format|dateFormat|timeZone|locale|encoding|charset|extension|pretty|quote(All)?|escape(Quotes)?|charToEscapeQuoteEscaping|emptyValue|ignore(Leading|Trailing)WhiteSpace|write\w+|.*\..*crypt.*)$/i;
const PARQUET_CODECS: readonly ParquetCodec[] = ["SNAPPY", "GZIP", "ZSTD", "LZ4", "LZ4_RAW", "UNCOMPRESSED"];

export interface WriterOptions {
  readonly encoding: Encoding;
  readonly mostRows: number;
  /** Whether an overwrite replaces only the partitions that it writes. */
  readonly isDynamic: boolean;
}

export function writerOptions(target: WriteTarget, warn: WarningHandler): WriterOptions {
  const format = formatOf(target);
  const followed = [...OF_ALL, ...FOLLOWED[format]].map((name) => name.toLowerCase());
  for (const name of Object.keys(target.options).filter((given) => !followed.includes(given.toLowerCase()))) {
    if (ONLY_ON_SPARK.test(name) && format !== "arrow")
      throw needsSpark(`The option ${name} of the ${format} writer`, "leave it out");
    warn({ code: "IGNORED_OPTION", message: `The ${format} writer has no option ${quote(name)}.` });
  }
  if (target.nanos === "timestamp" && format !== "parquet")
    throw invalid('Only writeParquet takes nanos: "timestamp". Leave it out.');

  const given = new GivenOptions(target);
  const mostRows = given.text("maxRecordsPerFile") ?? "0";
  if (!/^-?\d+$/.test(mostRows)) throw invalid(`maxRecordsPerFile is ${quote(mostRows)}. Give a whole number.`);
  return {
    encoding: encodingOf(format, target, given),
    mostRows: Number(mostRows) > 0 ? Number(mostRows) : Infinity,
    isDynamic: target.mode === "overwrite" && given.oneOf([OVERWRITE_MODE], "static", "dynamic") === "dynamic",
  };
}

function formatOf({ format = "", path, table, escapeFormulas }: WriteTarget): Format {
  if (table !== undefined) throw needsSpark("saveAsTable");
  const name = escapeFormulas === undefined ? format.toLowerCase() : "csv";
  if (name === "csv" && escapeFormulas === undefined) throw needsSpark("Spark's own writer of csv", "call writeCsv");
  if (!Object.hasOwn(FOLLOWED, name)) throw needsSpark(`The format ${format}`);
  if (path === undefined) throw invalid("write needs the option path, for the folder to write.");
  return name as Format;
}

function encodingOf(format: Format, target: WriteTarget, given: GivenOptions): Encoding {
  if (format === "arrow") return { format };
  if (format === "parquet") {
    const names = PARQUET_CODECS.map((codec) => codec.toLowerCase());
    const codec = given.oneOf(["compression", "parquet.compression"], ...names, "none").toUpperCase();
    const hasNanosTimestamps = target.nanos === "timestamp";
    return { format, codec: codec === "NONE" ? "UNCOMPRESSED" : (codec as ParquetCodec), hasNanosTimestamps };
  }
  const codec = (given.text("compression", "codec") ?? "none").toLowerCase();
  if (!["none", "uncompressed", "gzip"].includes(codec))
    throw needsSpark(`The compression ${quote(codec)}`, "choose gzip");
  const common = { isGzip: codec === "gzip", lineSep: given.text("lineSep") ?? "\n" };
  if (common.lineSep === "") throw invalid("lineSep is empty. Give the text that ends a line.");
  if (format === "json")
    return {
      format,
      ...common,
      isArray: given.flag("array", false),
      ignoreNullFields: given.flag("ignoreNullFields", true),
    };
  const delimiter = (given.text("sep", "delimiter") ?? ",").replaceAll("\\t", "\t");
  if (!/^[^"\r\n]+$/.test(delimiter)) throw invalid(`The delimiter is ${quote(delimiter)}. Give one such as ";".`);
  const [header, nullValue] = [given.flag("header", true), given.text("nullValue") ?? ""];
  return { format, ...common, header, delimiter, nullValue, escapeFormulas: target.escapeFormulas! };
}

class GivenOptions {
  constructor(private readonly target: WriteTarget) {}

  /** By the first of its names that is given. */
  text(...names: string[]): string | undefined {
    return names.map((name) => optionNamed(this.target.options, name)).find((value) => value !== undefined);
  }

  /** The first choice is the default. */
  oneOf(names: string[], ...choices: string[]): string {
    const value = this.text(...names) ?? choices[0]!;
    if (choices.includes(value.toLowerCase())) return value.toLowerCase();
    throw invalid(`${names[0]} is ${quote(value)}. Give one of ${quoteAll(choices)}.`);
  }

  flag(name: string, fallback: boolean): boolean {
    return this.oneOf([name], String(fallback), String(!fallback)) === "true";
  }
}

/** Refuses a column that the format cannot hold, before any work is done. */
export function checkTypes(columns: Schema, format: Format): void {
  for (const { name, type } of columns) {
    const families = familiesIn(type);
    const isText = format === "csv" || format === "json";
    if (isText && families.some((family) => /Interval$|^timeOfDay$/.test(family)))
      throw needsSpark(`Writing the ${typeText(type)} of ${quote(name)} as ${format}`, "write Parquet");
    const isRefused =
      format === "csv"
        ? families.length > 1
        : format === "parquet" && families.some((family) => ["void", "calendarInterval"].includes(family));
    if (!isRefused) continue;
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `A ${format} file cannot hold the column ${quote(name)}, of the type ${typeText(type)}. Cast it, leave it out, or write another format.`,
    );
  }
}

/** The type's own family, and those of all that it holds. */
function familiesIn(type: DataType): string[] {
  const shape = shapeOf(type);
  if (shape.family === "array") return [shape.family, ...familiesIn(shape.element)];
  if (shape.family === "map") return [shape.family, ...familiesIn(shape.key), ...familiesIn(shape.value)];
  return [shape.family, ...(shape.family === "struct" ? shape.fields.flatMap((inner) => familiesIn(inner.type)) : [])];
}
