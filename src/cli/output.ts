import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { type Dataset, SparkflintError } from "../client/index.js";
import { csvLines } from "../client/output/csv-output.js";
import { writeLocalFile } from "../client/output/local-file.js";
import { jsonLines, type LineWriter } from "../client/output/row-text.js";
import type { OutputFlags } from "./flags.js";
import { UsageError } from "./messages.js";
import { ProgressBar } from "./progress.js";

const SHOWN_ROWS = 40;
const PIECE_CHARACTERS = 1 << 16;
const FORMATS = /\.(?:(parquet)\/?|(csv|tsv|jsonl|ndjson|json)(\.gz)?)$/i;
const URL_START = /^\w\w+:\//;

/** Refuses an `--output` that cannot be written, before any work is done. */
export function checkOutput({ output, overwrite }: Pick<OutputFlags, "output" | "overwrite">, formats = FORMATS): void {
  if (output === undefined) return;
  if (!formats.test(output))
    throw new UsageError(`The extension of ${output} names no format that this command writes. See --help.`);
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

/** A table on a terminal, CSV in a pipe, or the file that `--output` names. */
export async function writeResult(
  result: Dataset,
  { output, overwrite, nanos, escapeFormulas }: OutputFlags,
): Promise<void> {
  using progress = new ProgressBar();
  const { onProgress } = progress;
  const [, parquet, extension = "csv", gzip] = FORMATS.exec(output ?? "") ?? [];
  if (parquet)
    return result.writeParquet(URL_START.test(output!) ? output! : resolve(output!), {
      mode: overwrite ? "overwrite" : "error",
      nanos: nanos ?? "long",
      onProgress,
    });
  if (output === undefined && process.stdout.isTTY) {
    const table = await result.format(SHOWN_ROWS, { onProgress });
    progress[Symbol.dispose]();
    return console.log(table);
  }

  const columns = await result.schema();
  const writer = /json/i.test(extension)
    ? jsonLines(columns)
    : csvLines(columns, /tsv/i.test(extension) ? "\t" : ",", escapeFormulas);
  const text = piecesOfText(result.rows({ onProgress }), writer);
  if (output === undefined) {
    return pipeline(text, process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== "EPIPE" && error.code !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
    });
  }
  const save = (content: AsyncIterable<string | Buffer>): Promise<void> =>
    writeLocalFile(output, content, { overwrite });
  await (gzip ? pipeline(text, createGzip(), save) : save(text));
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
