// From the options of readStream to its table, and to the options of that table's source.
import * as p from "../../engine/parameters/parameters.js";
import { LIVE_PARAMETERS } from "../../engine/streams/options.js";
import { fieldNames, TIME } from "../../engine/types/schema.js";
import { msg, option } from "../../engine/wording.js";
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import type { Backend } from "../backend/backend.js";
import type { KafkaMessages, TableNode, TextOptions } from "../backend/nodes.js";
import { withDefaults } from "../backend/spark-options.js";
import { STREAM_READER_PARAMETERS } from "../input/readers.js";
import { asTextOptions, splitOptions } from "../series/options.js";
import { splitSourceOptions } from "./source-options.js";

const NAME = "readStream";
/** The options of Spark's sources that say best which input this is. */
const NAMING_OPTIONS = ["subscribe", "subscribePattern", "assign"];
/** Kafka's own columns that can be a time or a sequence. */
const KAFKA_COLUMNS = ["timestamp", "offset"];

/** Spark would put nulls for a row that does not parse, and take a header's columns in any order for the schema's. */
const STRICT_OPTIONS: Readonly<Record<string, TextOptions>> = {
  csv: { mode: "FAILFAST", enforceSchema: "false" },
  json: { mode: "FAILFAST" },
};

export function streamSource(
  backend: Backend,
  givenFormat: unknown,
  given: unknown,
): [table: TableNode, source: p.Arguments] {
  backend.spark(NAME);
  const format = p.text.parse(givenFormat, `${NAME}'s format`);
  const [source, rest] = splitSourceOptions(given, NAME);
  const [own, others] = splitOptions(STREAM_READER_PARAMETERS, rest);
  const { path, schema, valueSchema, invalidMessages } = p.parseArguments(STREAM_READER_PARAMETERS, own, NAME);
  const strict = STRICT_OPTIONS[format.toLowerCase()];
  if (strict && schema === undefined)
    throw p.invalid(
      msg`${NAME} cannot infer the columns of ${format} files that are yet to come. Give ${option("schema")}.`,
    );
  if (valueSchema !== undefined && format.toLowerCase() !== "kafka")
    throw p.invalid(msg`${NAME}'s ${option("valueSchema")} is for Kafka. Give ${option("schema")}.`);
  if (invalidMessages === "drop" && !valueSchema)
    throw p.invalid(
      msg`${NAME}'s ${option("invalidMessages")} needs ${option("valueSchema")}. Leave it out, or give that.`,
    );

  const options = withDefaults(strict ?? {}, asTextOptions(others, NAME));
  const messages = valueSchema && kafkaMessages(valueSchema, source, invalidMessages === "drop");
  const table: TableNode = {
    kind: "stream",
    format,
    path: path === undefined ? undefined : backend.locate(path),
    options,
    schema,
    messages,
  };
  const name = path ?? NAMING_OPTIONS.map((naming) => options[naming]).find(Boolean) ?? format;
  return [
    table,
    {
      ...source,
      findsTime: true,
      // A message that is dropped arrives as a row of nulls, so that it is counted.
      ...(invalidMessages === "drop" && { invalidTimes: "drop" }),
      stream: { lateness: own.lateness, maxAhead: own.maxAhead, name },
    },
  ];
}

/** What `fromDF` adds to its source's options. */
export function liveOptions(given: p.Arguments): p.Arguments {
  const stated = Object.keys(LIVE_PARAMETERS).filter((name) => given[name] !== undefined);
  return stated.length > 0 ? { stream: Object.fromEntries(stated.map((name) => [name, given[name]])) } : {};
}

function kafkaMessages(fields: KafkaMessages["fields"], source: p.Arguments, dropsInvalid: boolean): KafkaMessages {
  const names = fieldNames(fields);
  const time = typeof source.timeColumn === "string" ? source.timeColumn : TIME;
  const added = KAFKA_COLUMNS.filter((name) => [time, source.sequence].includes(name) && !names.includes(name));
  if (!names.includes(time) && !added.includes(time)) {
    throw new SparkflintError(
      "UNKNOWN_COLUMN",
      msg`${NAME}'s ${option("valueSchema")} has no column ${quote(time)}, only ${quoteAll(names)}. Name the time in ${option("timeColumn")}, or Kafka's own with ${option("timeColumn", "timestamp")}.`,
    );
  }
  const needsTime = names.includes(time) && source.invalidTimes !== "drop";
  return { fields, required: needsTime ? time : undefined, added, dropsInvalid };
}
