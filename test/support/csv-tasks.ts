// Runs the connectors of CSV and JSON as the bridge would, without Spark, on bytes in memory.
import { readCsv } from "../../src/connectors/csv/read-csv.js";
import { readJson } from "../../src/connectors/json/read-json.js";
import { inTask } from "../../src/engine/task-context.js";
import { WarningTally } from "../../src/engine/warnings.js";
import { rowReader } from "../../src/engine/values/read-values.js";
import { parseArguments } from "../../src/engine/parameters/parameters.js";

export const readCsvBytes = (...args) => readBytes(readCsv, "data.csv", ...args);
export const readJsonBytes = (...args) => readBytes(readJson, "data.json", ...args);

/** What `read` gives, and the warnings that it does. */
export function withWarnings(read) {
  const tally = new WarningTally();
  return [inTask({ reporter: { warn: (warning) => tally.add(warning), progress() {} } }, read), tally.take()];
}

function readBytes(connector, path, content, options = {}, pieceBytes = 1 << 20) {
  const bytes = Buffer.from(content);
  const args = parseArguments(connector.parameters, { paths: path, ...options }, connector.name);
  const open = (size) => {
    const files = {
      listed: [{ path, length: bytes.length, isPlain: true }],
      folders: [],
      sampled: [0],
      bytes: size,
      heads: [bytes.subarray(0, size)],
    };
    const answer = connector.open(args, { files, parallelism: 1, splitBytes: 1 << 30 });
    return answer.needs ? open(answer.needs.bytes) : answer;
  };
  const { schema, state, parts } = JSON.parse(JSON.stringify(open(args.sampleBytes)));
  const input = Array.from({ length: Math.ceil(bytes.length / pieceBytes) + 1 }, (_, at) =>
    bytes.subarray(at * pieceBytes, (at + 1) * pieceBytes),
  );
  return [...connector.run(state, { part: parts[0], wanted: [...schema.keys()], input })].flatMap((table) => {
    const rowAt = rowReader(table.columns, schema);
    return Array.from({ length: table.length }, (_, row) => rowAt(row));
  });
}
