// The tables of `readCsv` and `readJson`, whose connectors read the times themselves.
import { connectorNamed } from "../../connectors/index.js";
import { mergeSurveys } from "../../connectors/json/survey.js";
import { isReadable } from "../../connectors/json/values.js";
import { FACTS_KEY } from "../../connectors/text/open.js";
import { TEXT_PARAMETERS } from "../../connectors/text/options.js";
import { type Arguments, parseArguments } from "../../engine/parameters/parameters.js";
import { SOURCE_PARAMETERS } from "../../engine/plan/source.js";
import { parseFields } from "../../engine/types/ddl.js";
import { textReader } from "../../engine/values/read-values.js";
import { msg, option } from "../../engine/wording.js";
import type { Backend, Control } from "../backend/backend.js";
import { connectorNode, type TableNode } from "../backend/nodes.js";
import { splitSourceOptions } from "./source-options.js";

export type TextReader = "readCsv" | "readJson";

/** The connector's table, and the options that make it a series. */
export function textSource(
  backend: Backend,
  reader: TextReader,
  paths: unknown,
  options: unknown,
): [table: TableNode, source: Arguments] {
  const located = TEXT_PARAMETERS.paths
    .parse(paths, msg`${reader}'s ${option("paths")}`)
    .map((path) => backend.locate(path));
  const { paths: _, ...ofConnector } = connectorNamed(reader).parameters;
  const [source, others] = splitSourceOptions(options, reader);
  const parsed = parseArguments({ ...ofConnector, ...SOURCE_PARAMETERS }, { ...source, ...others }, reader);
  const isConnectors = ([name]: [string, unknown]): boolean => Object.hasOwn(ofConnector, name);
  const given = Object.fromEntries(Object.entries({ ...source, ...others }).filter(isConnectors));
  const ofSeries = Object.fromEntries(Object.entries(source).filter((entry) => !isConnectors(entry)));

  // The connector renames the time column, and must also read the column that orders equal times.
  const timeColumn = parsed.timeColumn ?? "time";
  const sequence = parsed.sequence === timeColumn ? undefined : parsed.sequence;
  const kept = parsed.columns?.filter((name) => name !== timeColumn);
  const read = kept && sequence !== undefined && !kept.includes(sequence) ? [...kept, sequence] : kept;
  const args = { ...given, paths: located, columns: read };
  const table = connectorNode(reader, args);
  const needsSurvey = reader === "readJson" && (given.schema ?? undefined) === undefined;
  return [
    needsSurvey && table.kind === "connector" ? { ...table, survey: surveyOnce(backend, args) } : table,
    { ...ofSeries, sequence, timeZone: source.timeZone, invalidTimes: source.invalidTimes, columns: kept },
  ];
}

/** What the connector of that table detects. */
export async function detectedFacts<Facts>(backend: Backend, [table]: [TableNode, Arguments]): Promise<Facts> {
  const [time] = await backend.schema(table, undefined);
  return JSON.parse(time!.metadata[FACTS_KEY] as string) as Facts;
}

/** The options for Spark's own reader of JSON, where the schema has what only that knows, such as a variant. */
export function forSparksReader(options: unknown): [source: Arguments, ofSpark: Arguments] | undefined {
  const [source, { schema, ...ours }] = splitSourceOptions(options, "readJson");
  const isForSpark = typeof schema === "string" && needsSparksReader(schema);
  if (!isForSpark || Object.values(ours).some((value) => value !== undefined)) return undefined;
  return [source, { mode: "FAILFAST", schema, timeZone: source.timeZone }];
}

function needsSparksReader(schema: string): boolean {
  try {
    return !parseFields(schema).every(({ type }) => isReadable(type));
  } catch {
    return true;
  }
}

/** The types of a series stay as its first action found them. A survey that fails is tried again. */
function surveyOnce(backend: Backend, args: Arguments): (control: Control) => Promise<Arguments> {
  const table = connectorNode("surveyJson", args);
  const survey = async (control: Control): Promise<Arguments> => {
    const found: string[] = [];
    for await (const { rows } of backend.read(table, control))
      for (let row = 0; row < rows.length; row++) found.push(textReader(rows.columns[0]!)(row));
    return { surveyed: mergeSurveys(found) };
  };
  let result: Promise<Arguments> | undefined;
  return (control) => {
    result ??= survey(control).catch((error: unknown) => {
      result = undefined;
      throw error;
    });
    return result;
  };
}
