// From the options of writeStream to a running query.
import * as p from "../../engine/parameters/parameters.js";
import { QUERY_PARAMETERS } from "../../engine/streams/options.js";
import { msg, option } from "../../engine/wording.js";
import type { Backend } from "../backend/backend.js";
import type { TableNode } from "../backend/nodes.js";
import { actionControl, asTextOptions, optionsObject, splitOptions } from "./options.js";
import { StreamingQuery } from "./streaming-query.js";
import { SAVE_PARAMETERS } from "./writers.js";
import { NANOS_PER_MILLI } from "../../engine/time/calendar.js";

const NAME = "writeStream";

const trigger = p.parameter("text", (value, role): number | "availableNow" =>
  value === "availableNow" ? value : Math.ceil(Number(p.duration.parse(value, role)) / Number(NANOS_PER_MILLI)),
);

const PARAMETERS = {
  checkpoint: p.required(
    p.text,
    "The folder in which Spark keeps the query's state. It belongs to one chain of operators.",
  ),
  path: p.optional(p.text, "The folder, for a sink that writes files."),
  table: p.optional(p.text, "A table of Spark's catalog, in place of a path."),
  partitionBy: SAVE_PARAMETERS.partitionBy,
  name: p.optional(
    p.text,
    "Names the query in the Spark UI. With the format `memory`, also the view that has its rows.",
  ),
  trigger: p.optional(
    trigger,
    "A duration from one batch to the next, or `availableNow` to read what is there and end. By default each batch follows the last at once.",
  ),
  ...QUERY_PARAMETERS,
  keyColumn: p.optional(
    p.columnName,
    "For Kafka: the column whose text is each message's key, which keeps the order within it.",
  ),
};

export const writeStream = {
  name: NAME,
  description: "Starts a query that appends each row to a sink once it is final. Other options go to the sink.",
  inputs: ["table"],
  parameters: { format: p.required(p.text, "Such as `parquet`, `delta`, `kafka` or `memory`."), ...PARAMETERS },
};

export async function startStream(
  backend: Backend,
  table: TableNode,
  givenFormat: unknown,
  given: unknown,
): Promise<StreamingQuery> {
  const spark = backend.spark(NAME);
  const format = p.text.parse(givenFormat, `${NAME}'s format`);
  const { signal, onWarning, ...options } = optionsObject(given, NAME);
  const control = actionControl({ signal, onWarning }, NAME, table);
  const [own, others] = splitOptions(PARAMETERS, options);
  const { checkpoint, path, buckets, keyColumn, ...parsed } = p.parseArguments(PARAMETERS, own, NAME);
  if (path !== undefined && parsed.table !== undefined)
    throw p.invalid(msg`${NAME} takes ${option("path")} or ${option("table")}. Leave one out.`);
  const isKafka = format.toLowerCase() === "kafka";
  if (keyColumn !== undefined && !isKafka)
    throw p.invalid(msg`${NAME}'s ${option("keyColumn")} is for Kafka. Leave it out.`);

  const target = {
    ...parsed,
    format,
    checkpoint: backend.locate(checkpoint),
    path: path === undefined ? undefined : backend.locate(path),
    steps: { buckets, maxLag: own.maxLag },
    // SQL can make Kafka's own columns itself, and a series may well have one named `value`.
    messages: isKafka && (table.kind === "series" || keyColumn !== undefined) ? { key: keyColumn } : undefined,
    options: asTextOptions(others, NAME),
  };
  const running = await spark.startStream(table, target, control);
  return new StreamingQuery(running, control?.onWarning ?? backend.onWarning, control?.signal);
}
