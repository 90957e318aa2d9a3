import { invalid, type Arguments } from "../engine/parameters/parameters.js";
import { namedArguments, type SqlCall, valuesOf } from "../engine/sql/arguments.js";
import { spelledAsIn, withNamesOf } from "../engine/sql/column-case.js";
import { CallZone } from "../engine/sql/time-zones.js";
import { fieldNames, TIME } from "../engine/types/schema.js";
import type { Connector } from "./connector.js";

/** The columns that connectors read where the call names none. */
const DEFAULT_COLUMNS = { timeColumn: TIME, valueColumn: "value", column: "chunk" };

/** The arguments that the TypeScript call of the same name would give the connector. */
export function argumentsOfCall(connector: Connector, positional: readonly string[], call: SqlCall): Arguments {
  if (call.schemas.length !== connector.inputs.length)
    throw invalid(
      `${call.function} takes ${connector.inputs.length} TABLE(...) arguments, but got ${call.schemas.length}.`,
    );
  const known = Object.keys(connector.parameters);
  const given = namedArguments(call, positional, known);
  const args = { ...valuesOf(given, known), ...new CallZone(call.session, given).optionsAmong(known) };
  const [table] = call.schemas;
  if (!table || call.session.isCaseSensitive) return args;
  for (const [option, name] of Object.entries(DEFAULT_COLUMNS)) {
    const spelled = spelledAsIn(fieldNames(table), name);
    if (known.includes(option) && spelled !== name) args[option] ??= spelled;
  }
  return withNamesOf(table, args);
}
