import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { type Command, Option } from "commander";
import { type Dataset, SparkflintError } from "../client/index.js";
import { arrowFile } from "../client/output/arrow-file.js";
import { csvLines } from "../client/output/csv-output.js";
import { writeLocalFile } from "../client/output/local-file.js";
import { jsonLines, type LineWriter } from "../client/output/row-text.js";
import type { EngineFlags } from "./engine.js";
import type { OutputFlags } from "./flags.js";
import { UsageError } from "./messages.js";
import { ProgressBar } from "./progress.js";

const SHOWN_ROWS = 40;
/** A table is held whole, to find its widths. */
const MOST_TABLE_ROWS = 100_000;
const PIECE_CHARACTERS = 1 << 16;
const FORMATS = /\.(?:(parquet|arrow|feather)\/?|(csv|tsv|jsonl|ndjson|json)(\.gz)?)$/i;
const URL_START = /^\w\w+:\//;

type ResultFlags = OutputFlags & EngineFlags & { readonly format?: "csv" | "jsonl" | "table" };

export function withFormatFlag(command: Command): Command {
  const doc = "The form of the result. By default a table on a terminal, CSV in a pipe, or what --output's name says.";
  return command.addOption(new Option("--format <choice>", doc).choices(["csv", "jsonl", "table"]));
}

/** Refuses an `--output` that cannot be written, before any work is done. */
export function checkOutput(
  { output, overwrite, format }: Pick<ResultFlags, "output" | "overwrite" | "format">,
  formats = FORMATS,
): void {
  if (output === undefined) return;
  if (output === "-") throw new UsageError("--output names a file. Leave it out to write to stdout.");
  if (format === undefined && !formats.test(output))
    throw new UsageError(`The extension of ${output} names no format that this command writes. See --help.`);
  if (format !== undefined && formats.test(output) && formatOf(output) !== format)
    throw new UsageError(`The extension of ${output} names another format than --format ${format}. Change either.`);
  if (URL_START.test(output)) {
    if (/\.parquet\/?$/i.test(output)) return;
    throw new UsageError(`Only Parquet can be written to a URL such as ${output}. Name a file on this machine.`);
  }
  if (existsSync(output) && !overwrite)
    throw new SparkflintError("ALREADY_EXISTS", `${output} exists. Choose another path, or pass --overwrite.`);
  if (!statSync(dirname(resolve(output)), { throwIfNoEntry: false })?.isDirectory())
    throw new SparkflintError(
      "FILE_NOT_FOUND",
      `There is no folder ${dirname(output)}. Make it, or choose another path.`,
    );
}

/** The format that a file's name says. */
function formatOf(output: string): string {
  const [, columnar, text = ""] = FORMATS.exec(output) ?? [];
  if (columnar) return /parquet/i.test(columnar) ? "parquet" : "arrow";
  return /json/i.test(text) ? "jsonl" : "csv";
}

/** A table on a terminal, CSV in a pipe, or the file that `--output` names; or what `--format` says. */
export async function writeResult(result: Dataset, flags: ResultFlags): Promise<void> {
  const { output, overwrite, nanos, escapeFormulas } = flags;
  const format = flags.format ?? (output !== undefined ? formatOf(output) : process.stdout.isTTY ? "table" : "csv");
  const columns = await result.schema();
  using progress = new ProgressBar();
  const { onProgress } = progress;
  if (format === "parquet") {
    const path = URL_START.test(output!) ? output! : resolve(output!);
    await result.writeParquet(path, { mode: overwrite ? "overwrite" : "error", nanos: nanos ?? "long", onProgress });
    return;
  }

  if (format === "arrow") return writeLocalFile(output!, arrowFile(result, { onProgress }), { overwrite });

  async function* pieces(): AsyncGenerator<string> {
    const delimiter = /\.tsv(\.gz)?$/i.test(output ?? "") ? "\t" : ",";
    const writer = format === "jsonl" ? jsonLines(columns) : csvLines(columns, delimiter, escapeFormulas);
    const shownRows = flags.format === undefined ? SHOWN_ROWS : MOST_TABLE_ROWS;
    const all =
      format === "table"
        ? [`${await result.format(shownRows, { onProgress })}\n`]
        : piecesOfText(result.rows({ onProgress }), writer);
    for await (const piece of all) {
      if (output === undefined && process.stdout.isTTY) progress[Symbol.dispose]();
      // What has been written cannot be taken back, for another engine to begin again.
      flags.choice?.settle();
      yield piece;
    }
  }
  const text = pieces();
  if (output === undefined) {
    return pipeline(text, process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== "EPIPE" && error.code !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
    });
  }
  const save = (content: AsyncIterable<string | Buffer>): Promise<void> =>
    writeLocalFile(output, content, { overwrite });
  await (/\.gz$/i.test(output) ? pipeline(text, createGzip(), save) : save(text));
}

async function* piecesOfText(rows: AsyncIterable<Record<string, unknown>>, writer: LineWriter): AsyncGenerator<string> {
  let text = writer.header;
  for await (const row of rows) {
    text += writer.line(row);
    if (text.length < PIECE_CHARACTERS) continue;
    yield text;
    text = "";
  }
  yield text;
}
