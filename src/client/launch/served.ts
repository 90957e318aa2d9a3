// A driver that `sparkflint serve` keeps warm. Its token is in a file that only its owner can read.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { cacheFolder, VERSION } from "../package-files.js";

const ROLL_CALL_MILLIS = 500;

function recordPath(): string {
  return join(process.env.XDG_RUNTIME_DIR || cacheFolder(), "sparkflint-serve", `${VERSION}.json`);
}

/** It holds an empty file for each client, named `<process id>.<session id>`. */
function clientsFolder(): string {
  return join(dirname(recordPath()), `${VERSION}-clients`);
}

/**
 * Lets this user's `connect()` find the driver, until the result is disposed of or this process ends. A client that is
 * killed cannot end its session and its jobs, so `onGone` hears of each session whose process has ended.
 */
export function announce(url: string, onGone: (sessionId: string) => void): Disposable {
  const [path, clients] = [recordPath(), clientsFolder()];
  mkdirSync(dirname(path), { recursive: true });
  chmodSync(dirname(path), 0o700);
  const remove = (): void => [path, clients].forEach((entry) => rmSync(entry, { recursive: true, force: true }));
  remove();
  mkdirSync(clients);
  writeFileSync(path, JSON.stringify({ url, pid: process.pid }), { mode: 0o600, flag: "wx" });
  const rollCall = setInterval(() => takeGoneSessions(clients).forEach(onGone), ROLL_CALL_MILLIS).unref();
  return {
    [Symbol.dispose]() {
      clearInterval(rollCall);
      remove();
    },
  };
}

/** Undefined unless the record is this user's alone, and its process lives. */
export function servedUrl(): string | undefined {
  try {
    const { uid, mode } = statSync(recordPath());
    if (process.getuid && (uid !== process.getuid() || (mode & 0o077) !== 0)) return undefined;
    const { url, pid } = JSON.parse(readFileSync(recordPath(), "utf8")) as { url: string; pid: number };
    process.kill(pid, 0);
    return url;
  } catch {
    return undefined;
  }
}

/** Has the session ended once this process has, unless `closed` aborts first. */
export function enrol(sessionId: string, closed: AbortSignal): void {
  const path = join(clientsFolder(), `${process.pid}.${sessionId}`);
  try {
    writeFileSync(path, "");
    closed.addEventListener("abort", () => rmSync(path, { force: true }));
  } catch {
    // The session works all the same.
  }
}

function takeGoneSessions(clients: string): string[] {
  try {
    const gone = readdirSync(clients).filter((name) => hasEnded(parseInt(name)));
    for (const name of gone) rmSync(join(clients, name), { force: true });
    return gone.map((name) => name.slice(name.indexOf(".") + 1));
  } catch {
    // The folder was cleaned away, and with it the record that lets clients come.
    return [];
  }
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}
