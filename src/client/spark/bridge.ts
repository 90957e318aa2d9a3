import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import type { Control } from "../backend/backend.js";
import type { ExecutePlanResponse } from "../connect/generated/spark/connect/base_pb.js";
import type { ConnectClient } from "../connect/client.js";
import type { PlanInit } from "../connect/execution.js";
import { NODE_PLATFORM, nodeJar } from "../launch/node-jar.js";
import { packagedConf, VERSION } from "../package-files.js";
import { bridgeJar, lineOf, type SparkLine } from "../spark-lines.js";
import { spelledOut, type WarningHandler } from "../backend/warnings.js";
import {
  type Action,
  type Answer,
  type Argument,
  type DriverState,
  type MissingNode,
  REVISION,
} from "./bridge-requests.js";
import { fieldsFromProto } from "./proto-types.js";
import { dataSource, type Relation, rootPlan } from "./relations.js";

/** The control of one action, which tells its warnings as it is disposed of. */
export type SparkAction = NonNullable<Control> & { readonly onWarning: WarningHandler } & AsyncDisposable;

/** An action's result or error must not wait long for its warnings. */
const WARNINGS_MILLIS = 10_000;

/**
 * A request as a read of the bridge's data source. By its id the bridge knows it again after an outage, and serves it
 * once. The answer is in the schema; or with `inRow`, for a request that may be cancelled, in the one row.
 */
export function bridgeRelation<Asked extends Action>(
  action: Asked,
  argument: Argument<Asked>,
  { requestId = randomUUID(), inRow = false }: { requestId?: string; inRow?: boolean } = {},
): Relation {
  return dataSource({
    format: "sparkflint.Bootstrap",
    options: {
      version: VERSION,
      action,
      argument: JSON.stringify(argument),
      requestId,
      ...(inRow && { inRow: "true" }),
    },
  });
}

export function parseAnswer<Asked extends Action>(json: string): Answer<Asked> {
  return (JSON.parse(json) as { answer: Answer<Asked> }).answer;
}

/** Our jar in one session of a server: puts it there, sees that it has a Node, and asks it things. */
export class Bridge {
  /** The task slots of a local master. A cluster may yet grow. */
  mostSlots = Infinity;
  private mayShip = false;
  // A field of the language's own kind, which no printing of the object shows.
  readonly #unsentSecrets = new Map<string, string>();
  /** Of the actions that have run a query, and so may have left warnings on the driver. */
  private readonly usedTags = new Set<string>();
  private executorsChecked: Promise<void> | undefined;

  constructor(private readonly client: ConnectClient) {}

  /** Makes a session of any server into one of ours. */
  async open(conf: Readonly<Record<string, string>>): Promise<void> {
    const version = await this.client.greet();
    const line = lineOf(version);
    if (!line)
      throw new SparkflintError("VERSION_MISMATCH", `The server runs Spark ${version}. Connect to Spark 3.5 or later.`);
    const ofLine = line === "3.5" ? packagedConf("session-3.5") : {};
    await this.client.configure({ ...packagedConf("session"), ...ofLine, ...conf });
    const { revision = 0, lacking, isLocal, slots, node, ship } = await this.install(line);
    if (line === "3.5") this.client.translateForSpark3();
    // The bridge has checked the version, but a jar that is on the server may be an earlier build of it.
    if (revision < REVISION) {
      throw new SparkflintError(
        "VERSION_MISMATCH",
        `The server has an earlier build of sparkflint ${VERSION} on its class path. ` +
          "Give it the client's jar, or take the jar off the server so that the client uploads its own.",
      );
    }

    if (isLocal) this.mostSlots = slots;
    const policy = p.oneOf("auto", "always", "never").parse(ship, "spark.flint.node.ship");
    // An absolute path is the user's last word.
    this.mayShip = policy !== "never" && !/^([a-z]:)?[\\/]/i.test(node);
    if (policy === "always") await this.ship('spark.flint.node.ship is "always"');
    else await this.shipIfMissing(lacking);
    if (isLocal || !this.mayShip) this.executorsChecked = Promise.resolve();
  }

  /** Uploads our jar, unless the server has one. */
  private async install(line: SparkLine): Promise<DriverState> {
    try {
      return await this.ask("open", null);
    } catch (error) {
      if (!(error instanceof SparkflintError && error.errorClass === "DATA_SOURCE_NOT_FOUND")) throw error;
      await this.client.upload(`jars/sparkflint-${VERSION}.jar`, await readFile(bridgeJar(line)));
      return this.ask("open", null);
    }
  }

  keepSecret(name: string, value: string): void {
    this.#unsentSecrets.set(`spark.flint.secret.${name}`, value);
  }

  async sendSecrets(control: Control): Promise<void> {
    const settings = [...this.#unsentSecrets];
    if (settings.length > 0) await this.client.configure(Object.fromEntries(settings), control);
    for (const [key] of settings) this.#unsentSecrets.delete(key);
  }

  beginAction(control: NonNullable<Control> & { readonly onWarning: WarningHandler }): SparkAction {
    const tag = `sparkflint-action-${randomUUID()}`;
    const tellWarnings = async (): Promise<void> => {
      if (!this.usedTags.delete(tag) || control.signal?.aborted) return;
      const signal = AbortSignal.timeout(WARNINGS_MILLIS);
      const warnings = await this.client
        .checkIfInDoubt()
        .then(() => this.ask("warnings", { tag }, { signal }))
        .catch(() => []);
      for (const warning of warnings) control.onWarning(spelledOut(warning));
    };
    return { ...control, tag, [Symbol.asyncDispose]: tellWarnings };
  }

  async *execute(plan: PlanInit, control: Control): AsyncGenerator<ExecutePlanResponse> {
    if (control?.tag) this.usedTags.add(control.tag);
    await this.checkExecutors(control);
    yield* this.client.execute(plan, control);
  }

  async run(plan: PlanInit, control: Control): Promise<void> {
    const responses = this.execute(plan, control);
    while (!(await responses.next()).done);
  }

  /** Before the first job: a failure in its course could not be retried without writing twice. */
  private async checkExecutors(control: Control): Promise<void> {
    try {
      await (this.executorsChecked ??= this.ask("probeExecutors", null, control).then((all) =>
        this.shipIfMissing(all, control),
      ));
    } catch (error) {
      this.executorsChecked = undefined;
      throw error;
    }
  }

  async ask<Asked extends Action>(action: Asked, argument: Argument<Asked>, control?: Control): Promise<Answer<Asked>> {
    const plan = rootPlan(bridgeRelation(action, argument));
    const result = await this.client.analyze({ case: "schema", value: { plan } }, control);
    const [reply] = fieldsFromProto(result.case === "schema" ? result.value.schema : undefined);
    return parseAnswer<Asked>(reply!.metadata.json as string);
  }

  /** Where shipping is not allowed, the first query that needs the missing Node says so. */
  private async shipIfMissing(lacking: readonly MissingNode[], control?: Control): Promise<void> {
    if (lacking.length === 0 || !this.mayShip) return;
    const other = lacking.find(({ platform }) => platform !== NODE_PLATFORM);
    if (other)
      throw new SparkflintError("NODE_NOT_FOUND", `${other.problem} The client's own Node is for ${NODE_PLATFORM}.`);
    await this.ship(`there is no Node 20+ on ${lacking[0]!.place}`, control);
  }

  private async ship(reason: string, control?: Control): Promise<void> {
    console.error(`sparkflint: ${reason}, so this client's Node ${process.version} goes to the cluster.`);
    await this.client.upload("jars/sparkflint-node.jar", await readFile(await nodeJar()), control);
    this.mayShip = false;
    await this.ask("open", null, control);
  }
}
