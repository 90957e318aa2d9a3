import { randomUUID } from "node:crypto";
import { SERVER_PARAMETERS } from "../../connectors/warp10/server.js";
import type { SparkFeatures } from "../backend/backend.js";
import type { ActionOptions, Instant, SourceOptions } from "./options.js";
import type { OneOrMany } from "./row-types.js";
import type { Arguments } from "../../engine/parameters/parameters.js";

export interface Warp10Server {
  /** Such as `https://warp10.example:8080`. */
  readonly url: string;
  readonly token?: string;
  /** The environment variable that holds the token: the client's, or else that of the driver and the executors. */
  readonly tokenEnv?: string;
  /** The token is in the setting `spark.flint.secret.<tokenSecret>`. */
  readonly tokenSecret?: string;
  /** The server's unit of time. By default it is asked. */
  readonly serverUnit?: "ms" | "us" | "ns";
  /** How long the server may be silent; `2min` by default. */
  readonly timeout?: string;
}

export interface ReadWarp10Options extends Warp10Server {
  /** Such as `price{sym~A|B}`. A series that matches several comes once. */
  readonly selector: OneOrMany<string>;
  /** Keeps begin ≤ time < end. */
  readonly begin?: Instant;
  readonly end?: Instant;
  readonly timeZone?: string;
  /** Labels that also become columns. */
  readonly key?: OneOrMany<string>;
  /** Adds `latitude`, `longitude` and `elevation`. */
  readonly location?: boolean;
  /**
   * By default from a sample of the points. `mixed` is a struct with a field for each of the others. `double` and `long`
   * also take each other's points, where that is exact.
   */
  readonly valueType?: "double" | "long" | "boolean" | "string" | "binary" | "mixed";
  /** How many slices of time to fetch apart. */
  readonly slices?: number;
  /** `drop` leaves out the points outside the years 1677 to 2262, which are else an error. */
  readonly invalidTimes?: "error" | "drop";
}

/** How a plain DataFrame becomes the series that is written. */
type TimeOptions = Pick<
  SourceOptions,
  "timeColumn" | "timeUnit" | "dateFormat" | "timeZone" | "sequence" | "invalidTimes"
>;

export interface WriteWarp10Options<Column extends string = string> extends Warp10Server, ActionOptions, TimeOptions {
  /** The class of every point; else it is in `classColumn`, by default `class`. */
  readonly class?: string;
  readonly classColumn?: Column;
  /** Labels of every point. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Columns that become labels; a map gives all of its entries. By default `labels`, if there is one. */
  readonly key?: OneOrMany<Column>;
  /** `value` by default. */
  readonly valueColumn?: Column;
  /** Writes `latitude`, `longitude` and `elevation` too. */
  readonly location?: boolean;
  /** Rounds times down to the server's unit, and keeps this one of a series' rows at one time. */
  readonly keep?: "first" | "last";
  /** For all tasks together. */
  readonly maxPointsPerSecond?: number;
  /** Before compression; 4 MB by default. */
  readonly maxRequestBytes?: number;
}

/** The options with the token moved into a setting of the session, since Spark shows plans in its UI and its logs. */
export function withHiddenToken({ token, ...options }: Arguments, spark: SparkFeatures, owner: string): Arguments {
  const own = token ?? (typeof options.tokenEnv === "string" ? process.env[options.tokenEnv] : undefined);
  if (own === undefined) return options;
  const tokenSecret = randomUUID();
  return {
    ...options,
    tokenEnv: undefined,
    tokenSecret: spark.keepSecret(tokenSecret, SERVER_PARAMETERS.token.parse(own, `${owner}'s token`)!),
  };
}
