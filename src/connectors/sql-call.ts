import type { Arguments } from "../engine/parameters/parameters.js";
import { givenValues, namedArguments, type SqlCall } from "../engine/sql/arguments.js";
import { describeFunction } from "../engine/sql/catalog.js";
import { respelledColumns, spelledAsIn } from "../engine/sql/column-case.js";
import { CallZone } from "../engine/sql/time-zones.js";
import { fieldNames, TIME } from "../engine/types/schema.js";
import type { Connector } from "./connector.js";

/** The arguments that the TypeScript call of the same name would give the connector. */
export function argumentsOfCall(connector: Connector, call: SqlCall): Arguments {
  const known = Object.keys(connector.parameters);
  const given = namedArguments(call, describeFunction(connector), connector.inputs.length);
  const args = { ...givenValues(given, known), ...new CallZone(call.session, given).optionsAmong(known) };
  // SQL also has tables without time, to join or to look up in.
  if (known.includes("timeNeed")) args.timeNeed = "optional";
  const [table] = call.schemas;
  if (!table || call.session.isCaseSensitive) return args;
  // A column that the call leaves to its default is found in any case too.
  for (const [option, parameter] of Object.entries(connector.parameters)) {
    const name = option === "timeColumn" ? TIME : parameter.default;
    if (parameter.type !== "column" || typeof name !== "string") continue;
    const spelled = spelledAsIn(fieldNames(table), name);
    if (spelled !== name) args[option] ??= spelled;
  }
  return respelledColumns(table, connector.parameters, args);
}
