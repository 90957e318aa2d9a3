import { type ErrorCode, SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { printedAs } from "../../engine/secrets.js";
import type { Warning } from "../../engine/warnings.js";
import { parseAddress, withCredentials } from "../connect/address.js";
import type { ConnectClient } from "../connect/client.js";
import type { RetryPolicy } from "../connect/retries.js";
import { SESSION_TIMEOUT } from "../launch/command.js";
import type { OwnDriver } from "../launch/driver.js";
import { LocalBackend } from "../local/local-backend.js";
import { machineLimits } from "../local/limits.js";
import { asTextOptions, listener, optionsObject } from "../series/options.js";
import { type Conf, packagedConf, requireBridge } from "../package-files.js";
import { warning } from "../../engine/warnings.js";
import { unknownOptions } from "../series/ignored.js";
import { Session } from "./session.js";
import { announce, enrol, servedUrl } from "../launch/served.js";
import { emitNodeWarning, type WarningHandler } from "../backend/warnings.js";
import { msg } from "../../engine/wording.js";

export interface LocalOptions {
  /** Hears the warnings of actions that have no `onWarning` of their own. By default each is a Node warning. */
  readonly onWarning?: (warning: Warning) => void;
  /** The default of every `timeZone` option, and the zone in which `show` and `plot` draw. By default UTC. */
  readonly timeZone?: string;
}

export interface RemoteOptions extends LocalOptions {
  /** Spark settings. On a running server, only those of a session. */
  readonly conf?: Conf;
  /** In place of the URL's `token`. */
  readonly token?: string;
  /** Sent with every call, beside those of the URL. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The certificates to trust, as PEM, in place of Node's own. It turns TLS on. */
  readonly ca?: string;
}

export interface ConnectOptions extends LocalOptions {
  /** Spark settings. On a running server, only those of a session. */
  readonly conf?: Conf;
  /** Spark's master URL: `local[4]`, `spark://…`, `yarn` or `k8s://…`. By default every core of this machine. */
  readonly master?: string;
  /** Maven coordinates, `group:artifact:version`, as for spark-submit's `--packages`. */
  readonly packages?: string | readonly string[];
  /** The folder of a Spark 4 or 3.5, in place of SPARK_HOME. */
  readonly sparkHome?: string;
  /** Where Spark's log goes. By default it is deleted with the session. */
  readonly logFile?: string;
  /** Runs the driver inside this process, with the optional package `java`. */
  readonly jvm?: "in-process";
}

const textOptions = p.withDefault<Readonly<Record<string, string>>>(
  { ...p.parameter("text", (value, role) => asTextOptions(optionsObject(value, role), role)), shape: "map" },
  {},
);
const coordinates: p.Parameter<string> = p.parameter("text", (value, role) =>
  /^[\w.-]+:[\w.-]+:[^\s:,]+$/.test(p.text.parse(value, role))
    ? (value as string)
    : p.refuse(value, role, "group:artifact:version"),
);
// An error must not repeat these.
const secret: p.Parameter<string> = p.parameter("text", (value, role) =>
  p.text.parse(typeof value === "string" ? value : undefined, role),
);
const headers: typeof textOptions = {
  ...textOptions,
  parse(value, role) {
    try {
      return textOptions.parse(value, role);
    } catch {
      throw p.invalid(msg`${role} are of the wrong kind. Give an object of names and text.`);
    }
  },
};

const SESSION_PARAMETERS = {
  onWarning: p.parameter("function", (value, role): WarningHandler => listener(value, role) ?? emitNodeWarning),
  timeZone: p.optional(p.parameter("timeZone", (value, role) => p.timeZone.parse(value, role).name)),
};
type SessionSettings = p.Parsed<typeof SESSION_PARAMETERS>;

const REMOTE_PARAMETERS = {
  ...SESSION_PARAMETERS,
  conf: textOptions,
  token: p.optional(secret),
  headers,
  ca: p.optional(secret),
} satisfies Record<keyof RemoteOptions, unknown>;
const LAUNCH_PARAMETERS = {
  ...SESSION_PARAMETERS,
  conf: textOptions,
  master: p.optional(p.text),
  packages: p.withDefault(p.anyListOf(coordinates), []),
  sparkHome: p.optional(p.text),
  logFile: p.optional(p.text),
  jvm: p.optional(p.oneOf("in-process")),
} satisfies Record<keyof ConnectOptions, unknown>;

/**
 * A driver that we started is on this machine, so it falls silent only when it pauses. We give up after two silences of
 * 20 s, so that with the tidying up a frozen driver fails its callers within a minute.
 */
const LOCAL_POLICY: RetryPolicy = { silenceMillis: 20_000, retryMillis: 15_000 };

/** For a driver of ours that another process has started. */
const NEIGHBOUR_POLICY: RetryPolicy = {
  ...LOCAL_POLICY,
  finalError: ({ details }) =>
    details.includes("ECONNREFUSED")
      ? new SparkflintError(
          "UNREACHABLE",
          "The driver of serve or submit has ended. Start it again, and connect again.",
        )
      : undefined,
};

const MOST_THREADS = 1024;

/** These mean that there is no Spark to be had, rather than a mistake in asking for it. */
const NO_SPARK: readonly ErrorCode[] = [
  "JAVA_NOT_FOUND",
  "JAVA_VERSION",
  "SPARK_NOT_FOUND",
  "DRIVER_FAILED",
  "UNREACHABLE",
];

/** Joins the Spark Connect server at `url`, such as `sc://host:15002/;token=…`. The server needs nothing of ours. */
export function connect(url: string, options?: RemoteOptions): Promise<Session>;
/** Under spark-submit, joins that application. Else the server in SPARK_REMOTE, that of `serve`, or a driver that it starts. */
export function connect(options?: ConnectOptions): Promise<Session>;
export async function connect(target?: string | ConnectOptions, options?: RemoteOptions): Promise<Session> {
  if (typeof target === "string") {
    if (typeof options === "string") throw p.invalid("connect's options are text. Give an object, such as { token }.");
    const { conf, onWarning, timeZone, ...credentials } = p.parseArguments(
      REMOTE_PARAMETERS,
      optionsObject(options, "connect"),
      "connect",
    );
    const address = withCredentials(target, credentials);
    const { ConnectClient } = await sparkParts();
    return join(new ConnectClient(address), conf, { onWarning, timeZone });
  }
  const given = p.parseArguments(LAUNCH_PARAMETERS, optionsObject(target, "connect"), "connect");
  const { conf, master, packages, sparkHome, jvm, onWarning } = given;
  const wantsDriver = [master, packages[0], sparkHome, jvm].some((option) => option !== undefined);
  const { SPARKFLINT_APPLICATION: application, SPARK_REMOTE: remote } = process.env;
  const { ConnectClient, Driver, startInProcess } = await sparkParts();
  if (application) return join(new ConnectClient(parseAddress(application), NEIGHBOUR_POLICY), conf, given);
  if (remote && !wantsDriver) return join(new ConnectClient(parseAddress(remote)), conf, given);

  // A served driver's settings are fixed, so a program that passes any starts another driver.
  const served = !wantsDriver && Object.keys(conf).length === 0 && given.logFile === undefined && servedUrl();
  if (served) {
    const client = new ConnectClient(parseAddress(served), NEIGHBOUR_POLICY);
    enrol(client.sessionId, client.closed);
    return join(client, conf, given, undefined, true);
  }

  if ((conf[SESSION_TIMEOUT] ?? "-1") !== "-1")
    onWarning({
      code: "IGNORED_OPTION",
      message: `${SESSION_TIMEOUT} has no effect: a driver of ours keeps its sessions.`,
    });

  const allPackages = [conf["spark.jars.packages"], ...packages].filter(Boolean).join(",");
  const launch = {
    ...given,
    conf: {
      ...conf,
      ...(master && { "spark.master": master }),
      ...(allPackages && { "spark.jars.packages": allPackages }),
    },
  };
  const driver = await (jvm ? startInProcess(launch) : Driver.start(launch));
  // The driver has all the settings; only those that the session would override need repeating.
  const ofSessions = { ...packagedConf("session"), ...packagedConf("session-3.5") };
  const overridden = Object.entries(conf).filter(([key]) => key in ofSessions);
  const client = new ConnectClient(parseAddress(driver.info.url), {
    ...LOCAL_POLICY,
    finalError: () => driver.finalError(),
  });
  return join(client, Object.fromEntries(overridden), given, driver);
}

/** As `connect`, but gives undefined where no Spark can be had. A wrong argument or token is still an error. */
export function tryConnect(url: string, options?: RemoteOptions): Promise<Session | undefined>;
export function tryConnect(options?: ConnectOptions): Promise<Session | undefined>;
export async function tryConnect(
  target?: string | ConnectOptions,
  options?: RemoteOptions,
): Promise<Session | undefined> {
  try {
    return await (typeof target === "string" ? connect(target, options) : connect(target));
  } catch (error) {
    if (error instanceof SparkflintError && NO_SPARK.includes(error.code)) return undefined;
    throw error;
  }
}

/** Starts a driver that this user's `connect()` then joins, until the session is closed. It has no UI, which anyone could open. */
export async function serve({ conf, master = "local[*,3]", ...options }: Omit<ConnectOptions, "jvm"> = {}): Promise<
  AsyncDisposable & { readonly session: Session }
> {
  if (servedUrl())
    throw new SparkflintError("ALREADY_EXISTS", "A driver is being served already. Use it, or stop it first.");
  const session = await connect({ ...options, master, conf: { "spark.ui.enabled": false, ...conf } });
  const { url } = session.driver!;
  const { ConnectClient } = await sparkParts();
  const janitor = new ConnectClient(parseAddress(url));
  const record = announce(url, (sessionId) => void janitor.endSession(sessionId));
  return {
    session,
    async [Symbol.asyncDispose]() {
      record[Symbol.dispose]();
      await janitor.close();
      await session.close();
    },
  };
}

/** A session that runs the same operators on this machine alone, with no JVM. Large inputs take all its cores. */
export function local(
  options?: LocalOptions & {
    /** The most worker threads. With 1, all runs in the calling thread. By default one for each core. */
    readonly threads?: number;
  },
): Session {
  // Whatever else it is given is ignored, as in `list.map(local)`.
  const onWarning = SESSION_PARAMETERS.onWarning.parse(options?.onWarning, "local's onWarning");
  const timeZone = SESSION_PARAMETERS.timeZone.parse(options?.timeZone, "local's timeZone");
  const threads = p.optional(p.wholeNumber(1, MOST_THREADS)).parse(options?.threads, "local's threads");
  for (const ignored of unknownOptions("local", options, ["onWarning", "timeZone", "threads"]))
    onWarning(warning("IGNORED_OPTION", ignored));
  return new Session(new LocalBackend(onWarning, timeZone, machineLimits(threads)));
}

async function sparkParts(): Promise<typeof import("./spark-parts.js")> {
  try {
    return await import("./spark-parts.js");
  } catch (error) {
    // What is missing is then the message types, which are built with the bridge.
    requireBridge();
    throw error;
  }
}

async function join(
  client: ConnectClient,
  conf: Readonly<Record<string, string>>,
  { onWarning, timeZone }: SessionSettings,
  driver?: OwnDriver,
  sharesFiles?: boolean,
): Promise<Session> {
  const { SparkBackend } = await sparkParts();
  // Every series refers to it, and it holds the session's secrets.
  const backend = printedAs(new SparkBackend(client, onWarning, timeZone, driver, sharesFiles), "[Spark]");
  try {
    await backend.open(conf);
  } catch (error) {
    await backend.close();
    throw error;
  }
  return new Session(backend, driver?.info);
}
