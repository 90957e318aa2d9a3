import { randomUUID } from "node:crypto";
import { SERVER_PARAMETERS } from "../../connectors/warp10/server.js";
import type { SparkFeatures } from "../backend/backend.js";
import type { ActionOptions } from "./options.js";
import type { OneOrMany } from "./row-types.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import type { ReadWarp10Arguments, WriteWarp10Arguments } from "./parameter-types.js";

export type Warp10Server = Pick<
  ReadWarp10Arguments,
  "url" | "token" | "tokenEnv" | "tokenSecret" | "serverUnit" | "timeout"
>;

export type ReadWarp10Options = ReadWarp10Arguments;

export interface WriteWarp10Options<Column extends string = string> extends WriteWarp10Arguments, ActionOptions {
  readonly classColumn?: Column;
  readonly key?: OneOrMany<Column>;
  readonly valueColumn?: Column;
}

/** The options with the token moved into a setting of the session, since Spark shows plans in its UI and its logs. */
export function withHiddenToken({ token, ...options }: Arguments, spark: SparkFeatures, owner: string): Arguments {
  const secret = token ?? (typeof options.tokenEnv === "string" ? process.env[options.tokenEnv] : undefined);
  if (secret === undefined) return options;
  const tokenSecret = randomUUID();
  return {
    ...options,
    tokenEnv: undefined,
    tokenSecret: spark.keepSecret(tokenSecret, SERVER_PARAMETERS.token.parse(secret, `${owner}'s token`)!),
  };
}
