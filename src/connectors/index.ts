import { toArrowSchema } from "../engine/arrow/export.js";
import { encodePieces } from "../engine/arrow/ipc.js";
import { pickColumns, tablePieces } from "../engine/columns/table.js";
import { parseArguments, type Arguments } from "../engine/parameters/parameters.js";
import type { SqlCall } from "../engine/sql/arguments.js";
import { describeFunction, type Signature } from "../engine/sql/catalog.js";
import type { Schema } from "../engine/types/schema.js";
import { fromChunks } from "./chunks.js";
import type { Connector, NeedsFiles, OpenContext, Opened, Task } from "./connector.js";
import { readCsv } from "./csv/read-csv.js";
import { argumentsOfCall } from "./sql-call.js";
import { readWarp10 } from "./warp10/source.js";
import { writeWarp10 } from "./warp10/sink.js";
import { createHash } from "node:crypto";

const CONNECTORS: readonly Connector[] = [readCsv, readWarp10, writeWarp10, fromChunks];
const BATCH_BYTES = 2 << 20;

/** From a client, or from SQL. */
export type ConnectorCall = { readonly connector: string; readonly args: Arguments } | Omit<SqlCall, "schemas">;

export interface ConnectorState {
  readonly connector: string;
  readonly schema: Schema;
  readonly own: unknown;
}

type Answer = Opened<ConnectorState, unknown> | NeedsFiles;

/** Spark analyses a query more than once. What was made of the very same bytes still holds. */
const recent = new Map<string, Answer>();
const REMEMBERED = 8;

export function connectorFunctions(): (Signature & { readonly connector: Connector })[] {
  return CONNECTORS.map((connector) => ({ ...describeFunction(connector, connector.description), connector }));
}

export function connectorNamed(name: string): Connector {
  return CONNECTORS.find((connector) => connector.name === name)!;
}

export async function openConnector(call: ConnectorCall, context: OpenContext): Promise<Answer> {
  if (!context.files) return openAnew(call, context);
  const { heads, ...listing } = context.files;
  const hash = createHash("sha1").update(
    JSON.stringify([call, { ...context, files: listing }, heads.map(({ length }) => length)]),
  );
  const key = heads.reduce((sum, head) => sum.update(head), hash).digest("hex");
  const answer = recent.get(key) ?? (await openAnew(call, context));
  if (recent.set(key, answer).size > REMEMBERED) recent.delete(recent.keys().next().value!);
  return answer;
}

async function openAnew(call: ConnectorCall, context: OpenContext): Promise<Answer> {
  const [connector, args] = "connector" in call ? [connectorNamed(call.connector), call.args] : fromSql(call, context);
  const opened = await connector.open(parseArguments(connector.parameters, args, connector.name), context);
  return "needs" in opened
    ? opened
    : { ...opened, state: { connector: connector.name, schema: opened.schema, own: opened.state } };
}

/** The task's result, as Arrow streams. */
export async function* runConnector(
  { connector, schema, own }: ConnectorState,
  task: Task<unknown>,
): AsyncGenerator<Uint8Array[]> {
  const arrowSchema = toArrowSchema(task.wanted.map((index) => schema[index]!));
  for await (const table of connectorNamed(connector).run(own, task)) {
    const wanted = { length: table.length, columns: pickColumns(table, task.wanted) };
    for (const piece of tablePieces(wanted, BATCH_BYTES)) yield encodePieces(piece, arrowSchema);
  }
}

function fromSql(call: Omit<SqlCall, "schemas">, { schemas }: OpenContext): [Connector, Arguments] {
  const { connector, positional } = connectorFunctions().find(({ name }) => name === call.function)!;
  return [connector, argumentsOfCall(connector, positional, { ...call, schemas })];
}
