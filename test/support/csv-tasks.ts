// Runs the CSV connector as the bridge would, without Spark, on bytes in memory.
import { readCsv } from "../../src/connectors/csv/read-csv.js";
import { rowReader } from "../../src/engine/values/read-values.js";
import { parseArguments } from "../../src/engine/parameters/parameters.js";

export function readCsvBytes(content, options = {}, pieceBytes = 1 << 20) {
  const bytes = Buffer.from(content);
  const args = parseArguments(readCsv.parameters, { paths: "data.csv", ...options }, "readCsv");
  const open = (size) => {
    const files = {
      listed: [{ path: "data.csv", length: bytes.length, isPlain: true }],
      folders: [],
      sampled: [0],
      bytes: size,
      heads: [bytes.subarray(0, size)],
    };
    const answer = readCsv.open(args, { files, parallelism: 1, splitBytes: 1 << 30 });
    return answer.needs ? open(answer.needs.bytes) : answer;
  };
  const { schema, state, parts } = JSON.parse(JSON.stringify(open(args.sampleBytes)));
  const input = Array.from({ length: Math.ceil(bytes.length / pieceBytes) + 1 }, (_, at) =>
    bytes.subarray(at * pieceBytes, (at + 1) * pieceBytes),
  );
  return [...readCsv.run(state, { part: parts[0], wanted: [...schema.keys()], input })].flatMap((table) => {
    const rowAt = rowReader(table.columns, schema);
    return Array.from({ length: table.length }, (_, row) => rowAt(row));
  });
}
