// The declarations of a session's readers.
import { fromChunks } from "../../connectors/chunks.js";
import { readCsv as csvConnector } from "../../connectors/csv/read-csv.js";
import { readJson as jsonConnector } from "../../connectors/json/read-json.js";
import { readWarp10 } from "../../connectors/warp10/source.js";
import type { OperatorDeclaration } from "../../engine/operators/operator.js";
import * as p from "../../engine/parameters/parameters.js";
import { SOURCE_PARAMETERS } from "../../engine/plan/source.js";
import { LIVE_PARAMETERS } from "../../engine/streams/options.js";

const paths = p.required(p.listOf(p.text), "Files, folders or globs.");

/** It stays text, for Spark to read. */
function ddl(doc: string): p.Parameter<string | undefined> {
  return p.optional({ ...p.text, type: "schema" }, doc);
}

const textSchema = ddl(
  "Spark DDL, such as `time string, price double`. Without it the types are inferred, which reads the files once more.",
);

export const readParquet = {
  name: "readParquet",
  description: "Reads Parquet files.",
  inputs: [],
  parameters: {
    paths,
    ...SOURCE_PARAMETERS,
    mergeSchema: p.optional(p.flag, "Takes the columns of all the files, and not only those of the first."),
  },
};

export const readOrc = { ...readParquet, name: "readOrc", description: "Reads ORC files." };

export const readArrow = {
  name: "readArrow",
  description: "Reads Arrow IPC files and streams, also known as Feather.",
  inputs: [],
  parameters: { paths, ...SOURCE_PARAMETERS },
};

/** A connector's parameters, then those of a source that it lacks, which make a series of its table. */
function textReader({ name, description, parameters }: p.Declaration): OperatorDeclaration {
  return { name, description, inputs: [], parameters: { ...parameters, ...SOURCE_PARAMETERS, ...parameters } };
}

export const readJson = textReader(jsonConnector);
export const readCsv = textReader(csvConnector);

export const read = {
  name: "read",
  description: "Reads any Spark data source, which gets the options that are not listed here.",
  inputs: [],
  parameters: {
    format: p.required(p.text, "Such as `delta`, `iceberg` or `jdbc`."),
    path: p.optional(p.anyListOf(p.text), "Files, folders or globs, for a source that reads files."),
    ...SOURCE_PARAMETERS,
    schema: textSchema,
  },
};

/** What `readStream` takes beside the options of a source. */
export const STREAM_READER_PARAMETERS = {
  lateness: p.required(
    p.duration,
    "How far a row may lie behind the latest time seen, such as `5s`. Later ones are dropped and counted.",
  ),
  maxAhead: LIVE_PARAMETERS.maxAhead,
  path: p.optional(p.text, "The folder or the glob to watch, for a source that reads files."),
  schema: ddl("Spark DDL, for files. Without it, Parquet and ORC have the columns of the files that are there."),
  valueSchema: p.optional(
    p.schema,
    "For Kafka: the columns of each message's value, which is a JSON object, as Spark DDL.",
  ),
  invalidMessages: p.withDefault(
    p.oneOf("error", "drop"),
    "error",
    "What to do with a message that does not fit `valueSchema`, or has no valid time.",
  ),
};

export const readStream = {
  name: "readStream",
  description: "A live series from any of Spark's streaming sources, which gets the options that are not listed here.",
  inputs: [],
  parameters: {
    format: p.required(p.text, "Such as `parquet`, `json`, `kafka`, `delta` or `rate`."),
    ...STREAM_READER_PARAMETERS,
    ...SOURCE_PARAMETERS,
  },
};

export const fromRows = {
  name: "fromRows",
  description: "Copies objects into a series.",
  inputs: ["rows"],
  parameters: {
    ...SOURCE_PARAMETERS,
    schema: ddl("Spark DDL. Without it a number is a double, a bigint a long and a Date a timestamp."),
  },
};

export const fromArrow = {
  name: "fromArrow",
  description: "Copies an Arrow table into a series. Unsigned integers are widened.",
  inputs: ["table"],
  parameters: SOURCE_PARAMETERS,
};

export const fromDF = {
  name: "fromDF",
  description: "Makes a series of a DataFrame.",
  inputs: ["frame"],
  parameters: { ...SOURCE_PARAMETERS, ...LIVE_PARAMETERS },
};

export const READERS: readonly OperatorDeclaration[] = [
  ...[readParquet, readOrc, readArrow, readJson, readCsv, read, readWarp10, readStream],
  ...[fromRows, fromArrow, fromDF, fromChunks],
];
