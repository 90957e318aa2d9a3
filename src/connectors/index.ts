import { createHash } from "node:crypto";
import { toArrowSchema } from "../engine/arrow/export.js";
import { encodePieces } from "../engine/arrow/ipc.js";
import { pickColumns, tablePieces } from "../engine/columns/table.js";
import { hasTextForm, parseArguments, type Arguments } from "../engine/parameters/parameters.js";
import type { SqlCall } from "../engine/sql/arguments.js";
import { describeFunction, type Signature } from "../engine/sql/catalog.js";
import type { Schema } from "../engine/types/schema.js";
import { readArrow } from "./arrow/read-arrow.js";
import { fromChunks } from "./chunks.js";
import type { Connector, Files, NeedsFiles, OpenContext, Opened, Task } from "./connector.js";
import { readCsv } from "./csv/read-csv.js";
import { readJson } from "./json/read-json.js";
import { surveyJson } from "./json/survey.js";
import { argumentsOfCall } from "./sql-call.js";
import { readWarp10 } from "./warp10/source.js";
import { writeWarp10 } from "./warp10/sink.js";

export const CONNECTORS: readonly Connector[] = [
  readCsv,
  readJson,
  surveyJson,
  readWarp10,
  writeWarp10,
  fromChunks,
  readArrow,
];
const BATCH_BYTES = 2 << 20;

/** From a client, or from SQL. */
export type ConnectorCall = { readonly connector: string; readonly args: Arguments } | Omit<SqlCall, "schemas">;

export interface ConnectorState {
  readonly connector: string;
  readonly schema: Schema;
  /** The state that the connector's `open` gave. */
  readonly opened: unknown;
  /** Whether its errors and warnings spell options as SQL does. */
  readonly fromSql: boolean;
}

type Answer = Opened<ConnectorState, unknown> | NeedsFiles;

const REMEMBERED_ANSWERS = 8;

export function connectorFunctions(): (Signature & { readonly connector: Connector })[] {
  return CONNECTORS.filter(hasTextForm).map((connector) => ({ ...describeFunction(connector), connector }));
}

export function connectorNamed(name: string): Connector {
  return CONNECTORS.find((connector) => connector.name === name)!;
}

/** Spark analyses a query more than once, so this remembers its last answers about files. */
export class ConnectorOpener {
  /** The oldest comes first. */
  private readonly answers = new Map<string, Answer>();

  async open(call: ConnectorCall, context: OpenContext): Promise<Answer> {
    if (!context.files) return openConnector(call, context);
    const key = fingerprint(call, context, context.files);
    const answer = this.answers.get(key) ?? (await openConnector(call, context));
    this.answers.set(key, answer);
    if (this.answers.size > REMEMBERED_ANSWERS) this.answers.delete(this.answers.keys().next().value!);
    return answer;
  }
}

/** A hash of all that an answer depends on, the sampled bytes included. */
function fingerprint(call: ConnectorCall, context: OpenContext, { heads, ...listing }: Files): string {
  const hash = createHash("sha1");
  hash.update(JSON.stringify([call, { ...context, files: listing }, heads.map(({ length }) => length)]));
  for (const head of heads) hash.update(head);
  return hash.digest("hex");
}

async function openConnector(call: ConnectorCall, context: OpenContext): Promise<Answer> {
  const [connector, args] =
    "connector" in call ? [connectorNamed(call.connector), call.args] : resolveSqlCall(call, context);
  const opened = await connector.open(parseArguments(connector.parameters, args, connector.name), context);
  if ("needs" in opened) return opened;
  const fromSql = "function" in call;
  return {
    ...opened,
    before: opened.before?.map((step) => ({ ...step, fromSql })),
    state: { connector: connector.name, schema: opened.schema, opened: opened.state, fromSql },
  };
}

/** The task's result, as Arrow streams. */
export async function* runConnector(
  { connector, schema, opened }: ConnectorState,
  task: Task<unknown>,
): AsyncGenerator<Uint8Array[]> {
  const arrowSchema = toArrowSchema(task.wanted.map((index) => schema[index]!));
  for await (const table of connectorNamed(connector).run(opened, task)) {
    const wanted = { length: table.length, columns: pickColumns(table, task.wanted) };
    for (const piece of tablePieces(wanted, BATCH_BYTES)) yield encodePieces(piece, arrowSchema);
  }
}

function resolveSqlCall(call: Omit<SqlCall, "schemas">, { schemas }: OpenContext): [Connector, Arguments] {
  const { connector } = connectorFunctions().find(({ name }) => name === call.function)!;
  return [connector, argumentsOfCall(connector, { ...call, schemas })];
}
