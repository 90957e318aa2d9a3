import { setTimeout as sleep } from "node:timers/promises";
import { type ErrorCode, SparkflintError } from "../../engine/errors.js";
import type { ConnectClient } from "../connect/client.js";

const PAUSE_MILLIS = { ownDriver: 500, server: 5000 };
const ENDINGS: readonly ErrorCode[] = ["DRIVER_FAILED", "SESSION_CLOSED", "UNREACHABLE"];

/** Asks the server from time to time, and gives the reason why the session has ended; undefined once it is closed here. */
export async function watchSession(client: ConnectClient, hasOwnDriver: boolean): Promise<SparkflintError | undefined> {
  const pause = hasOwnDriver ? PAUSE_MILLIS.ownDriver : PAUSE_MILLIS.server;
  while (!client.closed.aborted) {
    const failure = await client.setting("spark.sql.session.timeZone").catch((error: unknown) => error);
    if (client.closed.aborted) break;
    if (failure instanceof SparkflintError && ENDINGS.includes(failure.code)) return failure;
    await sleep(pause, undefined, { signal: client.closed }).catch(() => undefined);
  }
  return undefined;
}
