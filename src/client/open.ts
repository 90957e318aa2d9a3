import * as p from "../engine/plan/parameters.js";
import { parseAddress } from "./connect/address.js";
import { ConnectClient } from "./connect/client.js";
import { Driver } from "./launch/driver.js";
import { LocalBackend } from "./local/local-backend.js";
import { asTextOptions, optionsOf } from "./options.js";
import { type Conf, packagedConf } from "./package-files.js";
import { type DriverInfo, Session } from "./session.js";
import { openSession } from "./spark/open-session.js";
import { SparkBackend } from "./spark/spark-backend.js";

export interface RemoteOptions {
  /** Spark settings. On a running server, only those of a session. */
  readonly conf?: Conf;
}

export interface ConnectOptions extends RemoteOptions {
  /** Spark's master URL, such as `local[4]`. By default every core of this machine. */
  readonly master?: string;
  /** The folder of a Spark 4, in place of SPARK_HOME. */
  readonly sparkHome?: string;
  /** Where Spark's log goes. By default it is deleted with the session. */
  readonly logFile?: string;
}

const REMOTE_PARAMETERS = {
  conf: (value: unknown) => asTextOptions(optionsOf(value, "connect's conf"), "connect's conf"),
};
const LAUNCH_PARAMETERS = {
  ...REMOTE_PARAMETERS,
  master: p.optional(p.text),
  sparkHome: p.optional(p.text),
  logFile: p.optional(p.text),
};

/** Joins the Spark Connect server at `url`, such as `sc://host:15002/;token=…`. The server needs nothing of ours. */
export function connect(url: string, options?: RemoteOptions): Promise<Session>;
/** Joins the server in SPARK_REMOTE, unless the options say how to start a driver; else starts one. */
export function connect(options?: ConnectOptions): Promise<Session>;
export async function connect(target?: string | ConnectOptions, options?: RemoteOptions): Promise<Session> {
  if (typeof target === "string") {
    const { conf } = p.parseArguments(REMOTE_PARAMETERS, optionsOf(options, "connect"), "connect");
    return join(target, conf);
  }
  const { conf, master, sparkHome, logFile } = p.parseArguments(
    LAUNCH_PARAMETERS,
    optionsOf(target, "connect"),
    "connect",
  );
  const remote = process.env.SPARK_REMOTE;
  if (remote && master === undefined && sparkHome === undefined) return join(remote, conf);

  const [driver, info] = await Driver.start({
    conf: { ...conf, ...(master && { "spark.master": master }) },
    sparkHome,
    logFile,
  });
  // The driver has all the settings; only those that the session would override need repeating.
  const overridden = Object.entries(conf).filter(([key]) => key in packagedConf("session"));
  return join(info.url, Object.fromEntries(overridden), driver, info);
}

/** A session that runs the same operators in this process, with no JVM, on rows that it is handed. */
export function local(): Session {
  return new Session(new LocalBackend());
}

async function join(
  url: string,
  conf: Readonly<Record<string, string>>,
  driver?: Driver,
  info?: DriverInfo,
): Promise<Session> {
  const client = new ConnectClient(parseAddress(url), () => driver?.obituary());
  const backend = new SparkBackend(client, driver && (() => driver.stop()));
  try {
    await openSession(client, conf);
  } catch (error) {
    await backend.close();
    throw error;
  }
  return new Session(backend, info);
}
